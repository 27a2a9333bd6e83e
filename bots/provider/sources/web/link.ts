import type { Context, Hono } from 'hono';
import { z } from 'zod';
import { type Call, idOf } from '../../../chat/chat.js';
import { firstSupported } from '../../../chat/messages/languages.js';
import type { Message } from '../../../chat/messages/say.js';
import { lastLocale } from '../../consent/show.js';
import type { Provider } from '../../context.js';
import { changeDraft, type DraftKind, findDrafts, saveDraft } from '../../drafts.js';
import { type Block, type Shown, showPage } from './page.js';
import {
  browserOf,
  handleOf,
  markBrowser,
  nameAccount,
  ownForm,
  publicUrlOf,
  showStale,
  type Visitor,
  type WebSource,
} from './visitor.js';

/**
 * The way out, from a chat to a source on the web. The link's page names the account. It works in any browser, since
 * people move from a chat app's to their own, until a finding is recorded. Each start ends the one before.
 */

const MAX_STARTS = 10;

/** `subject` is the source's own, such as which service or which age. */
const linkSchema = z.object({
  name: z.string(),
  locale: z.string(),
  subject: z.string().default(''),
  starts: z.int().default(0),
});
type Link = z.infer<typeof linkSchema>;

function kindOf({ name, lifetime }: WebSource): DraftKind<Link> {
  return { name: `${name} link`, lifetime, schema: linkSchema };
}

export function startUrl({ settings }: Provider, { path }: WebSource, link: string): string {
  return `${publicUrlOf(settings)}${path}/start/${link}`;
}

export async function createLink(
  provider: Provider,
  source: WebSource,
  { account, name = idOf(account), ...call }: Call,
  subject: string,
): Promise<string> {
  const locale = firstSupported(call.locale, await lastLocale(provider, account));
  const id = await saveDraft(provider, kindOf(source), account, { name, locale, subject, starts: 0 });
  return startUrl(provider, source, id);
}

interface Steps {
  /** What the page says under the account's name, and its button's label. */
  explain(subject: string): Promise<{ blocks: Block[]; label: Message }>;
  /** They have pressed the button. */
  begin(c: Context, visit: { account: string; subject: string; visitor: Visitor }): Shown;
}

export function addWayOut(routes: Hono, provider: Provider, source: WebSource, steps: Steps): void {
  const [path, kind] = [`${source.path}/start/:id`, kindOf(source)];
  // Looking changes nothing: chat apps fetch links for their previews.
  routes.get(path, async (c) => {
    const [link] = await findDrafts(provider, kind, { id: handleOf(c.req.param('id')) });
    if (!link || link.value.starts >= MAX_STARTS) return showStale(c);
    const { name, locale, subject } = link.value;
    const { blocks, label } = await steps.explain(subject);
    const button = { button: label, token: markBrowser(c, publicUrlOf(provider.settings)) };
    return showPage(c, { locale, blocks: [...nameAccount(link.account, name), ...blocks, button] });
  });

  routes.post(path, async (c) => {
    if (!(await ownForm(c))) return showStale(c);
    const browser = browserOf(c);
    const link = await changeDraft(provider, kind, handleOf(c.req.param('id')), ({ value }) =>
      value.starts < MAX_STARTS ? { ...value, starts: value.starts + 1 } : undefined,
    );
    if (!link) return showStale(c);
    const { name, locale, subject } = link.value;
    return steps.begin(c, {
      account: link.account,
      subject,
      visitor: { browser, locale, name, link: link.id },
    });
  });
}
