import { randomBytes } from 'node:crypto';
import type { Context } from 'hono';
import { getCookie, setCookie } from 'hono/cookie';
import { z } from 'zod';
import { DAY, SECOND } from '../../../../protocol/time.js';
import { idOf, platformName } from '../../../chat/chat.js';
import { say } from '../../../chat/messages/say.js';
import { readBody } from '../../../runtime/http/server.js';
import { missingSetting } from '../../../runtime/settings/settings.js';
import { type Block, type Shown, showPage } from './page.js';

/** Who is on a page. A finding counts only once a browser that was shown the account's name has asked for it. */

export interface WebSource {
  /** Starts the names of its drafts. */
  name: string;
  path: string;
  /** How long its link works. */
  lifetime: number;
}

/** What each step of a visit carries along. `link` is the id of the chat's link. */
export const visitorSchema = z.object({
  browser: z.string(),
  locale: z.string(),
  name: z.string().default(''),
  link: z.string().default(''),
});
export type Visitor = z.infer<typeof visitorSchema>;

const COOKIE = 'ofage_browser';

export const handleOf = (text: string | undefined): string => /^[\w-]{1,64}$/.exec(text ?? '')?.[0] ?? '';
export const browserOf = (c: Context): string => handleOf(getCookie(c, COOKIE));

export function publicUrlOf({ PUBLIC_URL }: { PUBLIC_URL?: string }): string {
  return PUBLIC_URL ?? missingSetting('PUBLIC_URL', 'People need an https:// address to come back to.');
}

/** Returns the browser's token, for the page's form. */
export function markBrowser(c: Context, publicUrl: string): string {
  const token = browserOf(c) || randomBytes(16).toString('base64url');
  const secure = publicUrl.startsWith('https:');
  setCookie(c, COOKIE, token, { httpOnly: true, sameSite: 'Lax', secure, maxAge: DAY / SECOND });
  return token;
}

/** The form, if it was sent from a page of ours. Another site cannot know the token. */
export async function ownForm(c: Context): Promise<URLSearchParams | undefined> {
  const form = new URLSearchParams(await readBody(c, 1024));
  return browserOf(c) && form.get('token') === browserOf(c) ? form : undefined;
}

export function nameAccount(account: string, name: string): Block[] {
  const id = idOf(account);
  return [
    say('pageVouchFor', { platform: platformName(account), name: name || id, account: id }),
    { warning: say('pageOnlyYours') },
  ];
}

/** For when nothing says who the visitor is. */
export function browserLocale(c: Context): string {
  return /^[a-z]{2}/.exec(c.req.header('accept-language') ?? '')?.[0] ?? 'en';
}

export function showStale(c: Context): Shown {
  return showPage(c, { locale: browserLocale(c), blocks: [say('pageStale')], status: 410 });
}
