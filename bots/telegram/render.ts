import type { InlineKeyboardButton, InlineKeyboardMarkup, MessageEntity } from 'grammy/types';
import { type Button, type ChatBot, idOf, platformOf, type Reply } from '../chat/chat.js';
import { findAction } from '../chat/dispatch.js';
import { startLink } from '../chat/invites.js';
import { plainName, render, renderPlain, type Span } from '../chat/messages/render.js';

const MAX_TEXT = 4096;
const MAX_LABEL = 64;

/** The callback of the button that asks for a date. */
export const ASK = 'ask';

export interface Surface {
  bot: ChatBot;
  username: string;
  locale: string;
  /** Everyone in a chat can see the message. */
  inPublic: boolean;
  /** Its reader may never have started the bot. */
  unstarted?: boolean;
  /** The community that a private message is about. */
  about?: string;
}

// No parse mode is used, so markup stays text. Telegram still links what looks like a link, except in code.
const WOULD_BE_LINKED = /[@/#$]\S|\S\.\p{L}{2}/u;

function entitiesOf(span: Span, offset: number): MessageEntity[] {
  const range = { offset, length: span.text.length };
  if (range.length === 0) return [];
  if (span.kind === 'code' || (span.kind === 'theirs' && WOULD_BE_LINKED.test(span.text)))
    return [{ type: 'code', ...range }];
  const entities: MessageEntity[] = span.bold ? [{ type: 'bold', ...range }] : [];
  if (span.kind === 'account' && platformOf(span.account) === 'telegram') {
    entities.push({ type: 'text_link', url: `tg://user?id=${idOf(span.account)}`, ...range });
  }
  return entities;
}

function toButton(button: Button, surface: Surface): InlineKeyboardButton {
  const { bot, username, locale, inPublic, unstarted, about } = surface;
  const text = renderPlain(button.label, locale, MAX_LABEL);
  if ('url' in button) return { text, url: button.url };
  if ('ask' in button) return { text, callback_data: ASK };
  const { action } = findAction(bot, button.action);
  // A group has no private replies, and a press starts no conversation. A link opens one.
  if ((inPublic || unstarted) && action?.linkable) return { text, url: startLink(username, button.action) };
  return { text, callback_data: action?.needs && about ? `${button.action}|${idOf(about)}` : button.action };
}

export interface Rendered {
  text: string;
  entities: MessageEntity[];
  reply_markup?: InlineKeyboardMarkup;
}

/** A display name can be an advert, so a chat sees only the id. */
function nameFor(span: Span, { inPublic }: Surface): Span {
  if (span.kind !== 'account' || span.text === span.account) return span;
  return { ...span, text: inPublic ? span.account : `${span.text} (${span.account})` };
}

export function renderReply({ text: message, buttons = [] }: Reply, surface: Surface): Rendered {
  let text = '';
  const entities: MessageEntity[] = [];
  for (const span of render(message, surface.locale).map((each) => nameFor(each, surface))) {
    if (text.length + span.text.length >= MAX_TEXT) {
      text += `${plainName(span.text.slice(0, MAX_TEXT - text.length - 1))}…`;
      break;
    }
    entities.push(...entitiesOf(span, text.length));
    text += span.text;
  }
  const keyboard = buttons.map((button) => [toButton(button, surface)]);
  return { text, entities, ...(keyboard.length > 0 && { reply_markup: { inline_keyboard: keyboard } }) };
}
