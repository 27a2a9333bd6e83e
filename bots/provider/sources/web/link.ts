import { randomBytes } from 'node:crypto';
import type { Context, Hono } from 'hono';
import { getCookie, setCookie } from 'hono/cookie';
import { z } from 'zod';
import { MINUTE } from '../../../../protocol/time.js';
import { type Call, idOf, platformName } from '../../../chat/chat.js';
import { firstSupported } from '../../../chat/messages/languages.js';
import { type Message, say } from '../../../chat/messages/say.js';
import { readBody } from '../../../runtime/http/server.js';
import { missingSetting } from '../../../runtime/settings/settings.js';
import { lastLocale } from '../../consent/show.js';
import type { Provider } from '../../context.js';
import { type DraftKind, findDrafts, saveDraft, takeDraft } from '../../drafts.js';
import { type Outcome, WORDS_FOR } from '../outside.js';
import { showPage } from './page.js';

/** The way from a chat to a source on the web: a link that works once, and a page that names the account. */

/** Ties every step to the browser that was shown whose account it is. */
const COOKIE = 'ofage_browser';

export const LINK_LIFETIME = 15 * MINUTE;

/** `subject` is the source's own, such as which service or which age. */
const linkSchema = z.object({ name: z.string(), locale: z.string(), subject: z.string().default('') });
export type Link = z.infer<typeof linkSchema> & { account: string };

export interface WebSource {
  /** The name of its links' drafts. */
  name: string;
  path: string;
}

type Reply = Response | Promise<Response>;

const kindOf = ({ name }: WebSource): DraftKind<z.infer<typeof linkSchema>> => ({
  name,
  lifetime: LINK_LIFETIME,
  schema: linkSchema,
});

export const handleOf = (text: string | undefined): string => /^[\w-]{1,64}$/.exec(text ?? '')?.[0] ?? '';
export const browserOf = (c: Context): string | undefined => getCookie(c, COOKIE);

export function publicUrlOf({ PUBLIC_URL }: { PUBLIC_URL?: string }): string {
  return PUBLIC_URL ?? missingSetting('PUBLIC_URL', 'People need an https:// address to come back to.');
}

export async function createLink(
  provider: Provider,
  source: WebSource,
  { account, name = idOf(account), ...call }: Call,
  subject: string,
): Promise<string> {
  const locale = firstSupported(call.locale, await lastLocale(provider, account));
  const id = await saveDraft(provider, kindOf(source), account, { name, locale, subject });
  return `${publicUrlOf(provider.settings)}${source.path}/${id}`;
}

/** For when nothing says who the visitor is. */
export function browserLocale(c: Context): string {
  return /^[a-z]{2}/.exec(c.req.header('accept-language') ?? '')?.[0] ?? 'en';
}

export function showStale(c: Context): Reply {
  return showPage(c, { locale: browserLocale(c), text: [say('pageStale')], status: 410 });
}

export function showOutcome(c: Context, locale: string, outcome: Outcome): Reply {
  return showPage(c, { locale, text: [say(WORDS_FOR[outcome])] });
}

interface Steps {
  /** The warning under the account's name, and the button's label. */
  words(link: Link): { warning: Message; label: Message };
  /** They have pressed the button, and the link is used up. Later steps must come from `browser`. */
  begin(c: Context, link: Link, browser: string): Reply;
}

export function addLinkRoutes(
  routes: Hono,
  provider: Provider,
  source: WebSource,
  { words, begin }: Steps,
): void {
  const secure = publicUrlOf(provider.settings).startsWith('https:');
  // Looking does not use the link up: chat apps fetch links for their previews.
  routes.get(`${source.path}/:id`, async (c) => {
    const [link] = await findDrafts(provider, kindOf(source), { id: handleOf(c.req.param('id')) });
    if (!link) return showStale(c);
    const token = handleOf(browserOf(c)) || randomBytes(16).toString('base64url');
    setCookie(c, COOKIE, token, { httpOnly: true, sameSite: 'Lax', secure, maxAge: 1800 });
    const { account, value } = link;
    const { warning, label } = words({ ...value, account });
    const vouchFor = say('pageVouchFor', {
      platform: platformName(account),
      name: value.name,
      account: idOf(account),
    });
    return showPage(c, { locale: value.locale, text: [vouchFor, warning], form: { label, token } });
  });

  routes.post(`${source.path}/:id`, async (c) => {
    const browser = browserOf(c);
    // Another site cannot know the token, so it cannot skip the page.
    const sawPage = browser && new URLSearchParams(await readBody(c, 1024)).get('token') === browser;
    const link = sawPage
      ? await takeDraft(provider, kindOf(source), { id: handleOf(c.req.param('id')) })
      : undefined;
    return browser && link ? begin(c, { ...link.value, account: link.account }, browser) : showStale(c);
  });
}
