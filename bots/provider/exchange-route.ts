import type { Hono } from 'hono';
import type { ContentfulStatusCode } from 'hono/utils/http-status';
import { Refusal, refuse } from '../../protocol/errors.js';
import { checkSignature } from '../../protocol/key-resolver.js';
import { after, CLOCK_SKEW, checkWindow } from '../../protocol/time.js';
import {
  type AnswersPage,
  callSchema,
  EXCHANGE_PATH,
  type ExchangeCall,
  type InboxItem,
  RateLimited,
  type Sources,
} from '../exchange/calls.js';
import { readJson } from '../runtime/http/server.js';
import { count } from '../runtime/metrics.js';
import type { Provider } from './context.js';
import { linkFor } from './service.js';

const MAX_BODY_BYTES = 16 * 1024;
/** Checking a stranger's call costs a DNS look-up, and a poll holds a connection. */
const MAX_CHECKING = 500;
const MAX_POLLS_EACH = 16;
const MAX_PAGES_EACH = 2;

const STATUS: Record<string, ContentfulStatusCode> = {
  signature_invalid: 401,
  key_not_found: 401,
  consumer_not_allowed: 403,
  replayed: 409,
  body_too_large: 413,
  rate_limited: 429,
  too_many_ages: 429,
  dns_unavailable: 503,
  busy: 503,
};

async function authenticate(provider: Provider, call: ExchangeCall): Promise<void> {
  const { consumerDomain: consumer, providerDomain, nonce } = call;
  const allowed = provider.settings.ALLOWED_CONSUMERS ?? ['*'];
  if (!allowed.includes('*') && !allowed.includes(consumer)) {
    throw new Refusal('consumer_not_allowed', `Ask the operator of ${provider.domain} to allow your domain.`);
  }
  if (providerDomain !== provider.domain) refuse('audience_mismatch', `This provider is ${provider.domain}.`);
  const issuedAt = new Date(call.issuedAt);
  checkWindow('call', provider.now().getTime(), issuedAt.getTime(), issuedAt.getTime());
  await checkSignature(call, consumer, provider.consumerKeys);
  const data = {
    id: provider.vault.marker('nonce', `${consumer} ${nonce}`),
    count: 1,
    expiresAt: after(issuedAt, 5 * CLOCK_SKEW),
  };
  if ((await provider.db.counter.createMany({ data, skipDuplicates: true })).count === 0) {
    throw new Refusal('replayed', 'This call was made before. Sign a new one.');
  }
}

/** Runs work under a cap on how much of its kind may be under way in this process. */
function createCap(): <T>(kind: string, max: number, work: () => Promise<T>) => Promise<T> {
  const running = new Map<string, number>();
  return async (kind, max, work) => {
    const before = running.get(kind) ?? 0;
    if (before >= max) throw new Refusal('busy', 'Too many calls are under way. Try again shortly.');
    running.set(kind, before + 1);
    try {
      return await work();
    } finally {
      const left = (running.get(kind) ?? 1) - 1;
      if (left > 0) running.set(kind, left);
      else running.delete(kind);
    }
  };
}

/** Where other operators' consumers submit requests and collect answers. */
export function addExchangeRoute(routes: Hono, provider: Provider): void {
  const capped = createCap();

  async function serve(
    body: unknown,
    signal: AbortSignal,
  ): Promise<Sources & { items: InboxItem[]; answers?: AnswersPage }> {
    const { data: call } = callSchema.safeParse(body);
    if (!call) throw new Refusal('call_malformed', 'Send a signed ofage.call.v1 object as JSON.');
    await capped('', MAX_CHECKING, () => authenticate(provider, call));
    const { consumerDomain, action } = call;
    const link = linkFor(provider, consumerDomain);
    if (action.name === 'describe') return { items: [], ...(await link.sources()) };
    if (action.name === 'submit') return link.submit(action.token).then(() => ({ items: [] }));
    if (action.name === 'answers') {
      const page = (): Promise<AnswersPage> => link.answers(action.after);
      return { items: [], answers: await capped(`answers ${consumerDomain}`, MAX_PAGES_EACH, page) };
    }
    return {
      items: await capped(consumerDomain, MAX_POLLS_EACH, () => link.poll(action.acknowledged, signal)),
    };
  }

  routes.post(EXCHANGE_PATH, async (c) => {
    try {
      return c.json({
        info: provider.info,
        ...(await serve(await readJson(c, MAX_BODY_BYTES), c.req.raw.signal)),
      });
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      count('call_refused');
      const scope = error instanceof RateLimited ? error.scope : undefined;
      return c.json({ code: error.code, message: error.message, scope }, STATUS[error.code] ?? 400);
    }
  });
}
