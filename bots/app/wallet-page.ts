import { createReadStream, existsSync } from 'node:fs';
import { extname, join } from 'node:path';
import { Readable } from 'node:stream';
import type { Context, Hono } from 'hono';
import { packageRoot } from '../runtime/package-root.js';

/** Serves the built wallet from disk, so that it takes no memory between requests. */

const FOLDER = join(packageRoot, 'dist', 'wallet');
const TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.png': 'image/png',
  '.webmanifest': 'application/manifest+json',
};

/** The page carries the rest of its policy itself, so that it holds on any host. A worker has only this. */
function policyFor(name: string): string {
  if (name === 'worker.js') return "default-src 'none'; script-src 'self' 'wasm-unsafe-eval'";
  return "script-src 'self'; frame-ancestors 'none'";
}

function send(c: Context, name: string): Response | Promise<Response> {
  const type = /^[\w-]+\.\w+$/.test(name) && TYPES[extname(name)];
  const path = join(FOLDER, name);
  if (!type || !existsSync(path)) return c.notFound();
  const packed =
    /\bgzip\b(?!;q=0(?:\.0+)?(?:,|$))/.test(c.req.header('accept-encoding') ?? '') &&
    existsSync(`${path}.gz`);
  const headers = {
    'content-type': type,
    ...(packed && { 'content-encoding': 'gzip' }),
    vary: 'accept-encoding',
    'cache-control': 'no-cache',
    'content-security-policy': policyFor(name),
    'referrer-policy': 'no-referrer',
    'x-content-type-options': 'nosniff',
  };
  // Nobody would read the stream of a HEAD, and its file would stay open.
  if (c.req.method === 'HEAD') return c.body(null, 200, headers);
  return c.body(
    Readable.toWeb(createReadStream(packed ? `${path}.gz` : path)) as ReadableStream,
    200,
    headers,
  );
}

export function addWalletRoutes(routes: Hono): void {
  // Relative, so that it works behind a proxy's prefix. A browser carries the `#` part along.
  routes.get('/wallet', (c) => c.redirect('wallet/', 308));
  routes.get('/wallet/', (c) => send(c, 'index.html'));
  routes.get('/wallet/:file', (c) => send(c, c.req.param('file')));
}
