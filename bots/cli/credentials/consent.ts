import { z } from 'zod';
import type { Answer } from '../../../protocol/credentials/answer.js';
import type { CredentialRequest } from '../../../protocol/credentials/types.js';
import { Refusal } from '../../../protocol/errors.js';
import { SECOND } from '../../../protocol/time.js';
import { createOutbound, OutboundError } from '../../runtime/http/outbound.js';
import { type Common, loadSettings, tell } from '../command.js';
import type { Prompter } from '../prompt.js';
import { fieldLines, give, report, shown } from './output.js';

/** The steps of answering a request that do not depend on the kind of proof. */

export interface Choice {
  id: string;
  /** One line that tells it from the others. */
  label: string;
}

export interface ConsentOptions extends Common {
  credential?: string[];
  consent?: boolean;
  out?: string;
}

export function showRequest(request: Omit<CredentialRequest, 'shape' | 'wants'>, wanted: string): void {
  const { verifierName, audience, purpose, expiresAt } = request;
  tell(
    fieldLines({
      'Asked by (its own words)': verifierName || undefined,
      Audience: audience,
      Purpose: purpose || undefined,
      Wants: wanted,
      'Open until': expiresAt,
    }),
  );
}

export async function choose<T extends Choice>(
  choices: T[],
  options: ConsentOptions,
  { ask }: Prompter,
  what = 'credential',
): Promise<T> {
  const named = choices.filter(({ id }) => options.credential?.includes(id) ?? true);
  const [first] = named;
  if (!first) {
    const which = options.credential ? 'with that id ' : '';
    throw new Refusal(
      'credential_not_found',
      `The wallet has no current ${what} ${which}that meets the request. Add one with \`ofage wallet add\`.`,
    );
  }
  if (named.length === 1) return first;
  for (const [index, { id, label }] of named.entries()) tell(`${index + 1}. ${shown(id)}  ${shown(label)}`);
  // Consent that was given in advance cannot cover a guess.
  const chosen = options.consent ? undefined : named[Number(await ask(`Which one? [1-${named.length}]`)) - 1];
  if (chosen) return chosen;
  throw new Refusal(
    'choice_missing',
    'Several credentials fit. Answer with a number, or name one with --credential.',
  );
}

export async function askConsent(
  callbackUrl: string | undefined,
  options: ConsentOptions,
  { confirm }: Prompter,
): Promise<void> {
  // As parsed, so that a look-alike host shows its real name.
  tell(
    callbackUrl
      ? `It would be sent to ${new URL(callbackUrl).href}`
      : 'Nothing is sent. You pass it on yourself.',
  );
  if (!options.consent && !(await confirm('Share this?')))
    throw new Refusal('consent_missing', 'Nothing was signed. Answer yes, or pass --consent, to share it.');
}

const replySchema = z.object({ message: z.string() });

/** Why the post failed, if it did. */
async function post(url: URL, body: object): Promise<string | undefined> {
  try {
    const send = createOutbound(loadSettings('ALLOW_PRIVATE_ENDPOINTS', 'DNS_SERVERS'));
    const { status, json } = await send(url, {
      body,
      timeoutMs: 15 * SECOND,
      maxBytes: 16 * 1024,
    });
    if (status >= 200 && status < 300) return undefined;
    return shown(`status ${status} ${replySchema.safeParse(json).data?.message.slice(0, 300) ?? ''}`);
  } catch (error) {
    if (error instanceof OutboundError || error instanceof Refusal) return error.message;
    throw error;
  }
}

export async function deliver(
  presentation: string,
  callbackUrl: string | undefined,
  options: ConsentOptions,
  { body, text }: Answer = { body: { presentation }, text: presentation },
): Promise<void> {
  const problem = callbackUrl ? await post(new URL(callbackUrl), body) : undefined;
  const sent = Boolean(callbackUrl) && !problem;
  const result = {
    presentation,
    ...(text !== presentation && { response: body }),
    sent,
    ...(problem && { code: 'callback_failed', message: problem }),
  };
  if (problem) {
    tell(
      `The verifier did not take it: ${problem}\nYou can pass the presentation on yourself. (callback_failed)`,
    );
    process.exitCode = 1;
  }
  if (sent && !options.out) report(options, result, 'Sent.');
  else await give(options, result, text);
}
