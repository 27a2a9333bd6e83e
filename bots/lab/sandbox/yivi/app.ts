import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { z } from 'zod';
import { ATTRIBUTES, type YiviCredential } from './credential.js';
import { prove } from './prove.js';

export type FetchLike = (url: string, init: RequestInit) => Response | Promise<Response>;

export interface Holder {
  /** The app shows a code, for the person to type on the page. */
  onPairing?(code: string): Promise<void>;
  decline?: boolean;
}

export interface YiviResult {
  /** All of, one of, all of. Empty if the app never saw the request. */
  asked: string[][][];
  returnUrl?: string;
  /** `cancelled` is by the person, and `refused` is an error that the app shows. */
  outcome: 'shared' | 'cancelled' | 'refused';
  /** The server's name for the error, or else what the app found wrong. */
  error?: string;
}

export const YIVI_LINK = 'https://open.yivi.app/-/session#';
/** The real app polls each second, until the person gives up. */
const PAIRING = { polls: 100, pause: 100 };
const DEADLINE = 20_000;
const KNOWN = Object.entries(ATTRIBUTES).flatMap(([kind, names]) =>
  names.map((name) => `pbdf.pbdf.${kind}.${name}`),
);

/** The real app takes only HTTPS. Here loopback stands in for it. */
const SESSION_URL = /^(https:\/\/|http:\/\/(127\.0\.0\.1|localhost)[:/])/;
const Pointer = z.object({ u: z.string().regex(SESSION_URL), irmaqr: z.literal('disclosing') });
const DisclosureRequest = z.object({
  '@context': z.literal('https://irma.app/ld/request/disclosure/v2'),
  protocolVersion: z.literal('2.8'),
  context: z.base64(),
  nonce: z.base64().min(1),
  clientReturnUrl: z.url().optional(),
  devMode: z.literal(false).optional(),
  // The simulated app makes one proof, so it takes one choice.
  disclose: z.tuple([z.array(z.array(z.enum(KNOWN)).min(1)).min(1)]),
});
const Opening = z.object({
  '@context': z.literal('https://irma.app/ld/request/client/v1'),
  protocolVersion: z.literal('2.8'),
  options: z.discriminatedUnion('pairingMethod', [
    z.object({ pairingMethod: z.literal('none') }),
    z.object({ pairingMethod: z.literal('pin'), pairingCode: z.string().regex(/^\d{4}$/) }),
  ]),
  request: z.unknown().optional(),
});
const RemoteError = z.object({ status: z.int().optional(), error: z.string().min(1) });

class Refusal extends Error {}

function read<T>(what: string, shape: z.ZodType<T>, value: unknown): T {
  const result = shape.safeParse(value);
  if (!result.success) throw new Refusal(`Malformed ${what}: ${z.prettifyError(result.error)}`);
  return result.data;
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** The app's side of one session. */
class Line {
  private readonly base: string;
  private readonly headers = {
    'x-irma-minprotocolversion': '2.4',
    'x-irma-maxprotocolversion': '2.9',
    authorization: randomBytes(10).toString('hex'),
    'user-agent': 'irmago',
  };

  constructor(
    url: string,
    private readonly fetchLike: FetchLike,
  ) {
    this.base = url.endsWith('/') ? url : `${url}/`;
  }

  async call(path: string, body?: object): Promise<unknown> {
    const response = await this.send(path, body ? 'POST' : 'GET', body);
    const answer = parseJson(await response.text());
    if (response.status === 200) return answer;
    throw new Refusal(RemoteError.safeParse(answer).data?.error ?? `HTTP ${response.status}`);
  }

  /** The app pays no heed to the answer. */
  async cancel(): Promise<void> {
    await (await this.send('', 'DELETE')).body?.cancel();
  }

  /** The app asks for events first, with none of its headers, and polls only if that fails. */
  async tryEvents(): Promise<void> {
    const headers = { accept: 'text/event-stream' };
    const response = await this.fetchLike(`${this.base}statusevents`, { headers });
    await response.body?.cancel();
    if (response.status === 200) throw new Refusal('The app would wait for events, and never poll.');
  }

  private async send(path: string, method: string, body?: object): Promise<Response> {
    const headers = { ...this.headers, ...(body && { 'content-type': 'application/json; charset=UTF-8' }) };
    const init = { method, headers, signal: AbortSignal.timeout(DEADLINE) };
    return this.fetchLike(this.base + path, body ? { ...init, body: JSON.stringify(body) } : init);
  }
}

/** Whether the page took the code before the person gave up. */
async function pair(line: Line, code: string, holder: Holder): Promise<boolean> {
  await line.tryEvents();
  await holder.onPairing?.(code);
  for (let polls = holder.onPairing ? PAIRING.polls : 1; polls > 0; polls--) {
    const status = await line.call('status');
    if (status === 'CONNECTED') return true;
    if (status !== 'PAIRING') throw new Refusal(`Pairing ended as ${status}.`);
    await sleep(PAIRING.pause);
  }
  return false;
}

/** The Yivi app, at version 2.8 of its protocol. It shares no code with the provider's side. */
export class YiviApp {
  constructor(
    private readonly credentials: YiviCredential[],
    private readonly fetchLike: FetchLike = fetch,
    private readonly now: () => Date = () => new Date(),
  ) {}

  /** Takes a link, or what a QR code holds. The caller's browser opens `returnUrl`. */
  async open(linkOrPointer: string, holder: Holder = {}): Promise<YiviResult> {
    const result: YiviResult = { asked: [], outcome: 'cancelled' };
    const pointer = linkOrPointer.startsWith(YIVI_LINK)
      ? decodeURIComponent(linkOrPointer.slice(YIVI_LINK.length))
      : linkOrPointer;
    let line: Line | undefined;
    try {
      line = new Line(read('pointer', Pointer, parseJson(pointer)).u, this.fetchLike);
      if (await this.converse(line, holder, result)) return { ...result, outcome: 'shared' };
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      Object.assign(result, { outcome: 'refused', error: error.message });
    }
    // The real app deletes the session after any error too, even one that said the session was another's.
    await line?.cancel();
    return result;
  }

  private async converse(line: Line, holder: Holder, result: YiviResult): Promise<boolean> {
    const { options, request: given } = read('session', Opening, await line.call(''));
    const paired = options.pairingMethod === 'pin';
    if (paired && !(await pair(line, options.pairingCode, holder))) return false;
    const request = read('request', DisclosureRequest, paired ? await line.call('request') : given);
    result.asked = request.disclose;
    if (request.clientReturnUrl) result.returnUrl = request.clientReturnUrl;

    const [choice] = this.credentials
      .filter(({ expires }) => expires > this.now())
      .flatMap((credential) =>
        request.disclose[0]
          .filter((ids) => ids.every((id) => credential.indices.has(id)))
          .map((ids) => ({ credential, ids })),
      );
    if (!choice || holder.decline) return false;
    const disclosure = prove(choice.credential, choice.ids, request.nonce, { context: request.context });
    const answer = await line.call('proofs', disclosure);
    const { proofStatus } = read('answer', z.object({ proofStatus: z.string() }), answer);
    if (proofStatus !== 'VALID') throw new Refusal(proofStatus);
    return true;
  }
}
