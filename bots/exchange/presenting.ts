import type { Hono } from 'hono';
import { cors } from 'hono/cors';
import { z } from 'zod';
import { makeLink } from '../../protocol/credentials/make-link.js';
import { encodeProofRequest } from '../../protocol/credentials/proof-request.js';
import { toQrPng } from '../../protocol/credentials/qr.js';
import { MAX_DOCUMENT_BYTES } from '../../protocol/credentials/read.js';
import type { ProofRequest } from '../../protocol/credentials/types.js';
import { Refusal } from '../../protocol/errors.js';
import {
  type Actor,
  type Attachment,
  idOf,
  type Option,
  type Options,
  platformName,
  type Reply,
} from '../chat/chat.js';
import { Stop } from '../chat/dispatch.js';
import { renderPlain } from '../chat/messages/render.js';
import { type Message, say, type TextKey } from '../chat/messages/say.js';
import { readJson } from '../runtime/http/server.js';
import { decodeText } from '../runtime/text-file.js';
import { type Holder, walletAddress, withWallet } from './wallet-link.js';

/** Asking for a presentation in chat and taking it back, as both sides do. */

export const PRESENT_OPTIONS: Option[] = [
  { name: 'text', type: 'text', description: 'presentTextOption', prose: true },
  { name: 'file', type: 'file', description: 'presentFileOption' },
];

const PROBLEMS: Record<string, TextKey> = {
  malformed: 'presentUnreadable',
  format_unsupported: 'presentUnreadable',
  too_large: 'presentUnreadable',
  expired: 'presentExpired',
  revoked: 'presentRevoked',
  status_unavailable: 'presentLater',
  dns_unavailable: 'presentLater',
  key_not_found: 'presentLater',
  busy: 'presentLater',
  challenge_unknown: 'presentNoRequest',
  credential_unwanted: 'presentNotWanted',
  identity_discarded: 'presentIdentity',
  holder_used: 'presentHolderUsed',
  account_mismatch: 'passNotYours',
  pass_insufficient: 'passNotEnough',
  provider_untrusted: 'passNotEnough',
};

export function presentationProblem({ code }: Refusal): Message {
  const key = PROBLEMS[code];
  return key ? say(key) : say('presentRefused', { code });
}

/** A refusal of ours, worded as the person will read it. */
export function refusePresentation(code: string): never {
  throw new Refusal(code, renderPlain(say(PROBLEMS[code] ?? 'presentUnreadable'), 'en', 500));
}

/** How either side is named to a wallet. */
export function audienceOf({ domain }: { domain: string }): string {
  return `dns:${domain}`;
}

/** A wallet shows marks of direction as damage. */
const forWallet = (message: Message, locale: string): string =>
  renderPlain(message, locale, 300).replace(/\p{Bidi_Control}/gu, '');

/** Shown in the wallet, against answering for someone else. A name can be copied, so it also asks who began this. */
export function purposeFor({ account, locale, name = idOf(account) }: Actor & { name?: string }): string {
  const values = { platform: platformName(account), name: name.slice(0, 32), account: idOf(account) };
  return forWallet(say('presentFor', values), locale);
}

export async function replyWithRequest(json: string, holder: Holder): Promise<Reply> {
  // A backtick in a name would end the code span. JSON reads the escape as the same character.
  const text = json.replaceAll('`', '\\u0060');
  const address = walletAddress(holder.settings);
  // As a link, the code opens the wallet from a phone's camera.
  const file = { name: 'request.png', content: await toQrPng(address ? makeLink(address, json) : text) };
  return withWallet({ text: say('presentRequest', { request: { code: text } }), file }, holder, json);
}

export function askFor(request: ProofRequest, holder: Holder): Promise<Reply> {
  return replyWithRequest(encodeProofRequest(request), holder);
}

/** A picture is never downloaded, even when a presentation was asked for. */
export async function readAttachment(file: Attachment): Promise<string> {
  if (file.isMedia) throw new Stop(say('noDocuments'));
  // Twice, because Windows may save it as UTF-16.
  if (file.size > 2 * MAX_DOCUMENT_BYTES) throw new Stop(say('presentTooLarge'));
  return decodeText(await file.read(2 * MAX_DOCUMENT_BYTES));
}

export async function presentedIn({ text, file }: Options): Promise<string | undefined> {
  return file ? readAttachment(file as Attachment) : (text as string | undefined);
}

/** Where a wallet posts after consent. The presentation's own nonce says whose request it answers. */
export function addCallbackRoute(
  routes: Hono,
  path: string,
  take: (presentation: string) => Promise<unknown>,
): void {
  // Any host may serve the wallet's page. No cookie counts here, so another origin gains nothing.
  routes.use(path, cors({ allowMethods: ['POST'], allowHeaders: ['content-type'] }));
  routes.post(path, async (c) => {
    const { data } = z
      .object({ presentation: z.string() })
      .safeParse(await readJson(c, 2 * MAX_DOCUMENT_BYTES));
    if (!data) return c.json({ code: 'malformed', message: 'Send {"presentation": "<text>"} as JSON.' }, 400);
    try {
      await take(data.presentation);
      return c.json({ accepted: true });
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      // A browser names its language, and shows this to the member.
      const [key, language] = [PROBLEMS[error.code], /^[a-z]+/i.exec(c.req.header('accept-language') ?? '')];
      const message = key && language ? forWallet(say(key), language[0]) : error.message;
      return c.json({ code: error.code, message }, key === 'presentLater' ? 503 : 400);
    }
  });
}
