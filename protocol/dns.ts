import { Resolver } from 'node:dns/promises';
import { Refusal, refuse } from './errors.js';

/** The TXT records at a name, split strings joined. Empty if there are none; rejects on an outage. */
export type TxtLookup = (name: string) => Promise<string[]>;

interface DnsOptions {
  /** `host:port` entries, in place of the system resolver. */
  servers?: readonly string[];
  /** An RFC 8484 endpoint, asked only when DNS gives no answer at all. */
  dohUrl?: string;
}

const TIMEOUT_MS = 2000;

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
      const check = servers?.length ? 'DNS_SERVERS' : "this machine's resolver";
      const outage = `DNS gave no answer for ${name} (${code}). Check the network and ${check}, then try again.`;
      if (!dohUrl) return refuse('dns_unavailable', outage);
      const { lookUpOverHttps } = await import('./doh.js');
      return lookUpOverHttps(dohUrl, name).catch((failure) => {
        if (!(failure instanceof Refusal)) throw failure;
        return refuse('dns_unavailable', `${outage} The fallback failed too: ${failure.message}`);
      });
    }
  };
}
