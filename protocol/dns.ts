import { Resolver } from 'node:dns/promises';
import { refuse } from './errors.js';
import { fetchLimited } from './fetch-limited.js';

/** The TXT records at a name, split strings joined. Empty if there are none; rejects on an outage. */
export type TxtLookup = (name: string) => Promise<string[]>;

interface DnsOptions {
  /** `host:port` entries, in place of the system resolver. */
  servers?: readonly string[];
  /** An RFC 8484 endpoint, asked only when DNS gives no answer at all. */
  dohUrl?: string;
}

const TIMEOUT_MS = 2000;

async function lookUpOverHttps(url: string, name: string): Promise<string[]> {
  const { default: packet } = await import('dns-packet');
  const query = packet.encode({
    type: 'query',
    flags: packet.RECURSION_DESIRED,
    questions: [{ type: 'TXT', name }],
  });
  const headers = { 'content-type': 'application/dns-message', accept: 'application/dns-message' };
  const limits = { timeoutMs: 2 * TIMEOUT_MS, maxBytes: 65_535 };
  const { status, body } = await fetchLimited(
    url,
    { method: 'POST', headers, body: Uint8Array.from(query) },
    limits,
  );
  if (status !== 200) throw new Error(`HTTP ${status}`);
  const reply = packet.decode(body);
  // RFC 1035 4.1.1: 0 is no error and 3 is no such name. Anything else says nothing about the name.
  if (![0, 3].includes((reply.flags ?? 0) & 0xf)) throw new Error('The resolver failed');
  return (reply.answers ?? []).flatMap((answer) =>
    answer.type === 'TXT' ? [answer.data].flat().join('') : [],
  );
}

export function createTxtLookup({ servers, dohUrl }: DnsOptions = {}): TxtLookup {
  return async (name) => {
    // A resolver for each look-up, so that c-ares keeps no cache of its own behind ours.
    const resolver = new Resolver({ timeout: TIMEOUT_MS, tries: 2 });
    if (servers?.length) resolver.setServers(servers);
    try {
      return (await resolver.resolveTxt(name)).map((strings) => strings.join(''));
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code === 'ENOTFOUND' || code === 'ENODATA') return [];
      const fallback = dohUrl ? await lookUpOverHttps(dohUrl, name).catch(() => undefined) : undefined;
      const advice = 'Check the network and DNS_SERVERS, then try again.';
      return fallback ?? refuse('dns_unavailable', `DNS gave no answer for ${name} (${code}). ${advice}`);
    }
  };
}
