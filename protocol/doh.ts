import { once } from 'node:events';
import { connect } from 'node:http2';
import packet from 'dns-packet';
import { refuse } from './errors.js';
import { fetchLimited } from './fetch-limited.js';
import { readLimited } from './read-limited.js';

/** DNS over HTTPS, RFC 8484. */

interface Reply {
  status: number;
  body: Buffer;
}

const HEADERS = { 'content-type': 'application/dns-message', accept: 'application/dns-message' };
const LIMITS = { timeoutMs: 4000, maxBytes: 65_535 };
/** How a server says that it wants another version of HTTP. */
const WRONG_VERSION = [400, 426, 505];

/** Node's `fetch` speaks only HTTP/1.1. */
async function postOverHttp2(url: URL, query: Buffer): Promise<Reply> {
  const signal = AbortSignal.timeout(LIMITS.timeoutMs);
  const session = connect(url.origin);
  const request = session.request(
    { ...HEADERS, ':method': 'POST', ':path': url.pathname + url.search },
    { signal },
  );
  session.on('error', (error) => request.destroy(error));
  try {
    const [[headers], body] = await Promise.all([
      once(request.end(query), 'response', { signal }),
      readLimited(request, LIMITS.maxBytes),
    ]);
    if (!body) throw new RangeError('The reply is too large.');
    return { status: headers[':status'], body };
  } finally {
    session.destroy();
  }
}

function causeOf(error: unknown): string {
  const { name, code, cause } = error as NodeJS.ErrnoException & { cause?: NodeJS.ErrnoException };
  if (name === 'TimeoutError' || name === 'AbortError') return 'no reply in time';
  if (name === 'RangeError') return 'too long a reply';
  return cause?.code ?? code ?? 'a redirect, or no usable reply';
}

// Never the address itself, whose path can hold an account's id.
function fail(cause: string): never {
  return refuse(
    'dns_unavailable',
    `DOH_URL gave no answer (${cause}). Check it against the resolver's documentation.`,
  );
}

async function post(url: string, query: Buffer): Promise<Reply> {
  let cause: string;
  try {
    const reply = await fetchLimited(
      url,
      { method: 'POST', headers: HEADERS, body: Uint8Array.from(query) },
      LIMITS,
    );
    if (!WRONG_VERSION.includes(reply.status)) return reply;
    cause = `HTTP ${reply.status}`;
  } catch (error) {
    cause = causeOf(error);
    // Only a TypeError is a failed exchange. A server that is slow or says too much would be so again.
    if (!(error instanceof TypeError)) fail(cause);
  }
  return postOverHttp2(new URL(url), query).catch((error) =>
    fail(`${cause}; over HTTP/2, ${causeOf(error)}`),
  );
}

export async function lookUpOverHttps(url: string, name: string): Promise<string[]> {
  const query = packet.encode({
    type: 'query',
    flags: packet.RECURSION_DESIRED,
    questions: [{ type: 'TXT', name }],
  });
  const { status, body } = await post(url, query);
  if (status !== 200) fail(`HTTP ${status}`);
  let reply: packet.Packet;
  try {
    reply = packet.decode(body);
  } catch {
    fail('the reply is not a DNS message');
  }
  // RFC 1035 4.1.1: 0 is no error and 3 is no such name. Anything else says nothing about the name.
  if (![0, 3].includes((reply.flags ?? 0) & 0xf)) fail('the resolver reported a failure');
  return (reply.answers ?? []).flatMap((answer) =>
    answer.type === 'TXT' ? [answer.data].flat().join('') : [],
  );
}
