import { lookup, Resolver } from 'node:dns/promises';
import { once } from 'node:events';
import http, { type IncomingMessage } from 'node:http';
import https from 'node:https';
import { BlockList, isIP, type LookupFunction } from 'node:net';
import type { FetchLimits } from '../../../protocol/fetch-limited.js';
import { readLimited } from '../../../protocol/read-limited.js';
import type { Settings } from '../settings/settings.js';

/** Calls to addresses that someone else chose. They must not become a way into the operator's own network. */

type OutboundSettings = Pick<Settings, 'ALLOW_PRIVATE_ENDPOINTS' | 'DNS_SERVERS'>;

export class OutboundError extends Error {
  override readonly name = 'OutboundError';
}

// The special-purpose ranges of RFC 6890 and its updates. IPv4-mapped addresses match the IPv4 rules.
const NOT_PUBLIC = new BlockList();
for (const range of [
  ...'0.0.0.0/8 10.0.0.0/8 100.64.0.0/10 127.0.0.0/8 169.254.0.0/16 172.16.0.0/12'.split(' '),
  ...'192.0.0.0/24 192.168.0.0/16 198.18.0.0/15 224.0.0.0/3'.split(' '),
  ...'::/96 64:ff9b::/96 64:ff9b:1::/48 2001::/32 2002::/16 fc00::/7 fe80::/9 ff00::/8'.split(' '),
]) {
  const [address = '', bits] = range.split('/');
  NOT_PUBLIC.addSubnet(address, Number(bits), isIP(address) === 6 ? 'ipv6' : 'ipv4');
}

export function isPublicAddress(address: string): boolean {
  return !NOT_PUBLIC.check(address, isIP(address) === 6 ? 'ipv6' : 'ipv4');
}

async function addressesOf(host: string, { DNS_SERVERS }: OutboundSettings): Promise<string[]> {
  if (isIP(host)) return [host];
  // A name with no dot, such as localhost or a container's, is known only to the system.
  if (!DNS_SERVERS || !host.includes('.'))
    return (await lookup(host, { all: true })).map(({ address }) => address);
  const resolver = new Resolver({ timeout: 2000, tries: 2 });
  resolver.setServers(DNS_SERVERS);
  return resolver.resolve4(host).catch(() => resolver.resolve6(host));
}

function checkAddresses(host: string, addresses: string[], settings: OutboundSettings): void {
  if (settings.ALLOW_PRIVATE_ENDPOINTS || addresses.every(isPublicAddress)) return;
  throw new OutboundError(`${host} is a private address, which needs ALLOW_PRIVATE_ENDPOINTS=true`);
}

/** Checks the very addresses that the socket then uses, so a second DNS answer cannot swap them. */
function checkedLookup(settings: OutboundSettings): LookupFunction {
  return (host, { all }, done) => {
    const checked = addressesOf(host, settings).then((addresses) => {
      checkAddresses(host, addresses, settings);
      return addresses.map((address) => ({ address, family: isIP(address) }));
    });
    checked.then(
      (found) => (all ? done(null, found) : done(null, found[0]?.address ?? '', found[0]?.family)),
      (error) => done(error, ''),
    );
  };
}

interface OutboundCall extends FetchLimits {
  /** Sent as a JSON POST. Without it the call is a GET. */
  body?: object;
  signal?: AbortSignal;
}

export type Outbound = (
  url: URL,
  call: OutboundCall,
) => Promise<{ status: number; headers: IncomingMessage['headers']; json: unknown }>;

async function readJson(response: IncomingMessage, maxBytes: number): Promise<unknown> {
  const body = await readLimited(response, maxBytes);
  if (!body) throw new OutboundError(`the reply is over ${maxBytes} bytes`);
  try {
    return JSON.parse(body.toString());
  } catch {
    return undefined;
  }
}

/** It follows no redirect. Every failure is an `OutboundError` whose message is safe to log. */
export function createOutbound(settings: OutboundSettings): Outbound {
  // Agents of its own, so that it never reuses a socket that was opened without the checks.
  const options = { keepAlive: true, timeout: 4000, lookup: checkedLookup(settings) };
  const agents = { secure: new https.Agent(options), plain: new http.Agent(options) };
  return async (url, { body, timeoutMs, maxBytes, signal }) => {
    const secure = url.protocol === 'https:';
    if (!secure && !(url.protocol === 'http:' && settings.ALLOW_PRIVATE_ENDPOINTS)) {
      throw new OutboundError('plain HTTP needs ALLOW_PRIVATE_ENDPOINTS=true');
    }
    const host = url.hostname.replace(/^\[|\]$/g, '');
    if (isIP(host)) checkAddresses(host, [host], settings);
    const headers = { accept: 'application/json', ...(body && { 'content-type': 'application/json' }) };
    const request = (secure ? https : http).request(url, {
      method: body ? 'POST' : 'GET',
      headers,
      signal,
      agent: secure ? agents.secure : agents.plain,
    });
    const timer = setTimeout(
      () => request.destroy(new OutboundError(`no reply within ${timeoutMs} ms`)),
      timeoutMs,
    );
    try {
      const [response] = (await once(
        request.on('error', () => {}).end(body && JSON.stringify(body)),
        'response',
      )) as [IncomingMessage];
      return {
        status: response.statusCode ?? 0,
        headers: response.headers,
        json: await readJson(response, maxBytes),
      };
    } catch (error) {
      throw error instanceof OutboundError
        ? error
        : new OutboundError((error as NodeJS.ErrnoException).code ?? 'the call failed');
    } finally {
      clearTimeout(timer);
    }
  };
}
