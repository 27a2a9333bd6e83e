import { once } from 'node:events';
import type { Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { serve } from '@hono/node-server';
import { type Context, Hono } from 'hono';
import { Refusal } from '../../../protocol/errors.js';
import { readLimited } from '../../../protocol/read-limited.js';
import type { Service } from '../jobs/loop.js';
import { describeError, type Log } from '../log.js';
import type { Settings } from '../settings/settings.js';

export const DEFAULT_PORT = 8080;
const REQUEST_TIMEOUT_MS = 15_000;
const DRAIN_MS = 2000;

export function createRoutes(log: Log): Hono {
  return new Hono()
    .notFound((c) => c.json({ code: 'not_found', message: 'There is no such route.' }, 404))
    .onError((error, c) => {
      if (error instanceof Refusal && error.code === 'body_too_large')
        return c.json({ code: error.code, message: error.message }, 413);
      log.error(describeError(error), 'an HTTP request failed');
      return c.json({ code: 'internal', message: 'Something went wrong here. Try again shortly.' }, 500);
    });
}

/** Refuses a body past `maxBytes`, whether or not its length was declared. */
export async function readBody(c: Context, maxBytes: number): Promise<string> {
  // Drained, because a client that is cut off while sending never sees the answer.
  const body = await readLimited(c.req.raw.body, maxBytes, { drain: true });
  if (!body) throw new Refusal('body_too_large', `Send at most ${maxBytes} bytes.`);
  return body.toString();
}

/** Undefined if the body is not JSON. */
export async function readJson(c: Context, maxBytes: number): Promise<unknown> {
  const text = await readBody(c, maxBytes);
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

export async function listen(
  routes: Hono,
  { HOST, PORT = DEFAULT_PORT }: Pick<Settings, 'HOST' | 'PORT'>,
): Promise<Service & { url: string }> {
  const serverOptions = { requestTimeout: REQUEST_TIMEOUT_MS, headersTimeout: REQUEST_TIMEOUT_MS };
  const server = serve({
    fetch: routes.fetch,
    hostname: HOST,
    port: PORT,
    serverOptions,
    overrideGlobalObjects: false,
  }) as Server;
  await once(server, 'listening').catch(({ code }) => {
    throw new Refusal(
      'listen_failed',
      `Cannot listen on ${HOST}:${PORT} (${code}). Choose another HOST or PORT.`,
    );
  });
  return {
    url: `http://${HOST.includes(':') ? `[${HOST}]` : HOST}:${(server.address() as AddressInfo).port}`,
    async stop() {
      // Long polls would otherwise hold the shutdown. Their callers simply ask again.
      const timer = setTimeout(() => server.closeAllConnections(), DRAIN_MS);
      await new Promise((resolve) => server.close(resolve));
      clearTimeout(timer);
    },
  };
}
