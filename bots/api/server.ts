import { Hono } from 'hono';
import { Refusal } from '../../protocol/errors.js';
import { describeError, type Log } from '../runtime/log.js';
import { requireKey } from './auth.js';
import type { Api } from './context.js';
import { credentialRoutes } from './credentials.js';
import { didRoutes } from './dids.js';
import { answerRefusal } from './errors.js';
import { describeRoutes } from './openapi.js';
import { presentationRoutes } from './presentations.js';
import { createQueue } from './queue.js';
import { limitRate } from './rate-limit.js';
import { registryRoutes } from './registry.js';
import { answer } from './route.js';
import { walletRoutes } from './wallets.js';
import { zkRoutes } from './zk.js';

// Each derivation takes a thread of Node's four, and 32 MiB or more.
const MAX_DERIVING = 2;
const MAX_WAITING = 16;

const ROUTES = [
  ...credentialRoutes,
  ...registryRoutes,
  ...didRoutes,
  ...presentationRoutes,
  ...walletRoutes,
  ...zkRoutes,
];

export function openApiDocument(): object {
  return describeRoutes(ROUTES);
}

export function createApi(
  apiKey: string,
  { db, now }: Pick<Api, 'db' | 'now'>,
  log: Log,
  perMinute: number,
): Hono {
  const api: Api = { db, now, derivations: createQueue(MAX_DERIVING, MAX_WAITING) };
  const document = openApiDocument();
  const app = new Hono()
    .notFound((c) => answerRefusal(c, new Refusal('not_found', 'There is no such route. See /openapi.json.')))
    .onError((error, c) => {
      if (error instanceof Refusal) return answerRefusal(c, error);
      log.error(describeError(error), 'an API request failed');
      return answerRefusal(c, new Refusal('internal', 'Something went wrong here. Try again shortly.'));
    })
    .get('/openapi.json', (c) => c.json(document))
    .use(requireKey(apiKey))
    // After the key, so that a stranger cannot use up the limit.
    .use(limitRate(perMinute, now));
  for (const route of ROUTES) {
    app.on(route.method, route.path.replace(/\{(\w+)\}/g, ':$1'), (c) => {
      c.header('Cache-Control', 'no-store');
      log.debug({ route: route.name }, 'API request');
      return answer(c, route, api);
    });
  }
  return app;
}
