import { randomBytes } from 'node:crypto';
import { z } from 'zod';
import type { TxtLookup } from '../../../protocol/dns.js';
import { Refusal } from '../../../protocol/errors.js';
import { withSignature } from '../../../protocol/signature.js';
import { MINUTE, SECOND } from '../../../protocol/time.js';
import { endpointRecordName, parseEndpointRecords } from '../../../protocol/txt-record.js';
import {
  type AnswersPage,
  EXCHANGE_PATH,
  type ExchangeCall,
  LONGEST_POLL_MS,
  type ProviderInfo,
  type ProviderLink,
  RateLimited,
  replySchema,
} from '../../exchange/calls.js';
import type { Context } from '../../exchange/party.js';
import { fetchStatus } from '../../exchange/status.js';
import { createOutbound } from '../../runtime/http/outbound.js';

const TIMEOUT = 5 * SECOND;
const MAX_REPLY_BYTES = 256 * 1024;
const ENDPOINT_LIFETIME = 5 * MINUTE;

// Only the code is taken from a refusal. Its wording is the other operator's, and would reach our log.
const refusalSchema = z.object({ code: z.string().regex(/^[a-z_]{1,40}$/), scope: z.string().optional() });

type Caller = Pick<Context, 'domain' | 'key' | 'settings' | 'now'>;

function unreachable(provider: string, cause: string): Refusal {
  return new Refusal(
    'provider_unreachable',
    `Cannot reach ${provider}: ${cause}. \`ofage doctor\` checks the connection.`,
  );
}

async function findEndpoint({ settings }: Caller, provider: string, lookup: TxtLookup): Promise<URL> {
  const [configured] = settings.PROVIDER_ENDPOINTS?.get(provider) ?? [];
  if (configured) return new URL(configured);
  const name = endpointRecordName(provider);
  const url = parseEndpointRecords(await lookup(name));
  if (!url)
    throw unreachable(provider, `no endpoint is published at ${name}, and PROVIDER_ENDPOINTS names none`);
  // The operator trusted a domain. Under it, TLS still protects us if the record is forged.
  if (!`.${url.hostname}`.endsWith(`.${provider}`) && !settings.ALLOW_PRIVATE_ENDPOINTS) {
    throw unreachable(
      provider,
      'its endpoint is outside its own domain, so it must be named in PROVIDER_ENDPOINTS',
    );
  }
  return url;
}

/** Another operator's provider, over signed HTTPS calls. The consumer needs no public address. */
export function remoteProvider(caller: Caller, provider: string, lookup: TxtLookup): ProviderLink {
  const send = createOutbound(caller.settings);
  let endpoint: { url: URL; foundAt: number } | undefined;
  let info: ProviderInfo | undefined;

  async function locate(): Promise<URL> {
    if (endpoint && Date.now() - endpoint.foundAt < ENDPOINT_LIFETIME) return endpoint.url;
    // Through a DNS outage the last address serves. Keys never outlive their cache.
    const base = await findEndpoint(caller, provider, lookup).catch((error) => {
      if (endpoint && error.code === 'dns_unavailable') return endpoint.url;
      throw error;
    });
    endpoint = { url: base, foundAt: Date.now() };
    return base;
  }

  async function call(
    action: ExchangeCall['action'],
    signal?: AbortSignal,
  ): Promise<z.infer<typeof replySchema>> {
    const url = new URL((await locate()).href.replace(/\/*$/, EXCHANGE_PATH));
    const parties = { version: 'ofage.call.v1', consumerDomain: caller.domain, providerDomain: provider };
    const body = withSignature(
      {
        ...parties,
        nonce: randomBytes(16).toString('base64url'),
        issuedAt: caller.now().toISOString(),
        action,
      },
      caller.key,
    );
    const timeoutMs = TIMEOUT + (action.name === 'poll' ? LONGEST_POLL_MS : 0);
    const { status, json } = await send(url, { body, timeoutMs, maxBytes: MAX_REPLY_BYTES, signal }).catch(
      (error) => {
        throw unreachable(provider, error.message);
      },
    );
    const { data: reply } = replySchema.safeParse(json);
    if (status === 200 && reply) {
      info = reply.info;
      return reply;
    }
    const { data: refusal } = refusalSchema.safeParse(json);
    if (status < 400 || status >= 500 || !refusal)
      throw unreachable(provider, `it answered with status ${status}`);
    if (refusal.code === 'rate_limited')
      throw new RateLimited(refusal.scope === 'account' ? 'account' : 'shared');
    throw new Refusal(refusal.code, `${provider} refused the call. docs/protocol.md explains each code.`);
  }

  async function answers(after: string): Promise<AnswersPage> {
    const { answers: page } = await call({ name: 'answers', after }).catch((error) => {
      if (error.code !== 'call_malformed') throw error;
      throw new Refusal(
        'provider_outdated',
        `${provider} runs an older release, so admissions that it withdrew since the backup still count. Ask its operator to upgrade.`,
      );
    });
    if (!page || (page.next !== null && page.next <= after))
      throw unreachable(provider, 'its list of answers makes no sense');
    return page;
  }

  return {
    answers,
    describe: async () => info ?? (await call({ name: 'describe' })).info,
    sources: () => call({ name: 'describe' }),
    status: async (credential) => fetchStatus(send, await locate(), credential),
    submit: async (token) => void (await call({ name: 'submit', token })),
    poll: async (acknowledged, signal) => (await call({ name: 'poll', acknowledged }, signal)).items,
  };
}
