import {
  type APIActionRowComponent,
  type APIButtonComponent,
  type APIModalInteractionResponseCallbackData,
  ButtonStyle,
  ComponentType,
  TextInputStyle,
} from 'discord.js';
import { type Button, idOf, platformOf, type Reply } from '../chat/chat.js';
import { render, renderPlain, type Span } from '../chat/messages/render.js';
import { say } from '../chat/messages/say.js';

const MAX_CONTENT = 2000;
const MAX_LABEL = 80;
const BUTTONS_IN_ROW = 3;

/** The id of the button that opens the date box, of the box, and of its field. */
export const ASK = 'ask';

/** Keeps somebody's text from becoming Markdown, a mention or a link. */
function inert(text: string): string {
  return text
    .replace(/[\\*_~|`<>[\]#]|^-/g, '\\$&')
    .replace(/@|:(?=\/\/)|(?<=discord\.gg)(?=\/)/gi, '$&\u200b');
}

type CommandIds = Record<string, string>;

function markdownOf(span: Span, commandIds: CommandIds): string {
  switch (span.kind) {
    case 'ours':
      return commandIds.consent
        ? span.text.replaceAll('/consent', `</consent:${commandIds.consent}>`)
        : span.text;
    case 'theirs':
      return inert(span.text);
    case 'code':
      return `\`${span.text}\``;
    case 'link':
      return `<${span.text}>`;
    case 'role':
      return `<@&${span.text}>`;
    case 'account': {
      const id = idOf(span.account);
      const who = inert(span.text === span.account ? id : `${span.text}, ${id}`);
      if (platformOf(span.account) !== 'discord')
        return inert(span.text === span.account ? span.text : `${span.text} (${span.account})`);
      // A mention that pings nobody shows as an unknown user, unless the reader's app knows them.
      return span.named ? `<@${id}> (${who})` : `<@${id}>`;
    }
  }
}

function toMarkdown(spans: Span[], commandIds: CommandIds): string {
  const edge = (index: number): string =>
    Boolean(spans[index - 1]?.bold) === Boolean(spans[index]?.bold) ? '' : '**';
  return spans.map((span, index) => edge(index) + markdownOf(span, commandIds)).join('') + edge(spans.length);
}

function toButton(button: Button, locale: string): APIButtonComponent {
  const base = { type: ComponentType.Button, label: renderPlain(button.label, locale, MAX_LABEL) } as const;
  if ('url' in button) return { ...base, style: ButtonStyle.Link, url: button.url };
  if ('ask' in button) return { ...base, style: ButtonStyle.Secondary, custom_id: ASK };
  const styles = {
    primary: ButtonStyle.Primary,
    danger: ButtonStyle.Danger,
    plain: ButtonStyle.Secondary,
  } as const;
  return { ...base, style: styles[button.style ?? 'plain'], custom_id: button.action };
}

export interface Rendered {
  body: {
    content: string;
    components: APIActionRowComponent<APIButtonComponent>[];
    allowed_mentions: { parse: []; users: string[] };
  };
  files: { name: string; data: Buffer }[];
}

export function renderReply(
  { text, buttons = [], file, ping = [], commandIds }: Reply,
  locale: string,
  ownIds: CommandIds,
): Rendered {
  const spans = render(text, locale);
  const files = file ? [{ name: file.name, data: file.content }] : [];
  let content = toMarkdown(spans, { ...ownIds, ...commandIds });
  if (content.length > MAX_CONTENT) {
    files.push({ name: 'message.txt', data: Buffer.from(spans.map((span) => span.text).join('')) });
    content = `${content.slice(0, Math.max(0, content.lastIndexOf('\n', MAX_CONTENT - 2)))}\n…`;
  }
  const components: Rendered['body']['components'] = [];
  for (let start = 0; start < buttons.length; start += BUTTONS_IN_ROW) {
    const row = buttons.slice(start, start + BUTTONS_IN_ROW).map((button) => toButton(button, locale));
    components.push({ type: ComponentType.ActionRow, components: row });
  }
  return {
    body: { content, components, allowed_mentions: { parse: [], users: ping.map(idOf) } },
    files,
  };
}

export function dateBox(locale: string): APIModalInteractionResponseCallbackData {
  const label = renderPlain(say('dateLabel'), locale, 45);
  const placeholder = renderPlain(say('dateOption'), locale, 100);
  const field = {
    type: ComponentType.TextInput,
    custom_id: ASK,
    style: TextInputStyle.Short,
    placeholder,
    max_length: 80,
  } as const;
  return {
    custom_id: ASK,
    title: label,
    components: [{ type: ComponentType.Label, label, component: field }],
  };
}
