import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Context, Hono, Next } from 'hono';
import { z } from 'zod';
import { unwrapLink } from '../../../protocol/credentials/link.js';
import { makeLink } from '../../../protocol/credentials/make-link.js';
import type { Platform } from '../../chat/chat.js';
import { createRoutes, readJson } from '../../runtime/http/server.js';
import type { Log } from '../../runtime/log.js';
import { packageRoot } from '../../runtime/package-root.js';
import { type Phone, quoteShared } from '../sandbox/phone.js';
import type { World } from '../sandbox/world.js';
import { birthdayOf, CAST, type Chat, GONE, type Outcome } from './chat.js';
import { guideFor, isGated } from './guide.js';
import { panelsFor } from './panels.js';

const MAX_BODY_BYTES = 16_384;
const NEWEST_LINES = 200;

const PAGE = {
  '/': ['index.html', 'text/html'],
  '/app.js': ['app.js', 'text/javascript'],
  '/draw.js': ['draw.js', 'text/javascript'],
  '/style.css': ['style.css', 'text/css'],
  '/chat.css': ['chat.css', 'text/css'],
} as const;

const HEADERS = {
  'content-security-policy':
    "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; img-src data:; " +
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'",
  'cross-origin-resource-policy': 'same-origin',
  'x-content-type-options': 'nosniff',
  'referrer-policy': 'same-origin',
  'cache-control': 'no-store',
};

const viewer = z.strictObject({ platform: z.enum(['discord', 'telegram']), who: z.enum(CAST) });
const id = z.string().max(40);
const text = z.string().trim().min(1).max(2000);
const fileQuery = viewer.extend({ id, name: z.string().max(100) });
const actionSchema = z.discriminatedUnion('type', [
  viewer.extend({ type: z.literal('join') }),
  viewer.extend({ type: z.literal('send'), place: z.enum(['room', 'consumer', 'provider']), text }),
  viewer.extend({ type: z.literal('press'), id, label: z.string().max(100), text: text.optional() }),
]);

/** Any site that the visitor has open can aim requests at loopback, directly or by rebinding its name. */
async function guard(c: Context, next: Next): Promise<Response | undefined> {
  for (const [name, value] of Object.entries(HEADERS)) c.header(name, value);
  const { host = '', origin } = c.req.header();
  if (!/^(127\.0\.0\.1|localhost)(:\d+)?$/.test(host))
    return c.json({ code: 'host_foreign', message: 'Open the playground at 127.0.0.1 or localhost.' }, 403);
  if (origin !== undefined && origin !== `http://${host}`)
    return c.json({ code: 'origin_foreign', message: "Only the playground's own page may call it." }, 403);
  await next();
  return undefined;
}

function invalid(c: Context): Response {
  return c.json({ code: 'input_invalid', message: 'The playground cannot read that request.' }, 400);
}

async function proveAge(phone: Phone, link: string, born: string): Promise<Outcome> {
  const story = await phone.prove(link, { born });
  return {
    notice: `A simulated ${story.app} proved ${quoteShared(story)}, and nothing else. The page says: ${story.ending}`,
  };
}

/** The bots' public address is made up, so the wallet and its answer come here instead. */
async function openWallet(link: string, publicUrl: string, origin: string): Promise<Outcome> {
  const [address, request] = [`${origin}/wallet/`, await unwrapLink(link)];
  return {
    open:
      request === link ? address : makeLink(address, request.replace(`${publicUrl}/v1/`, `${origin}/v1/`)),
  };
}

async function act(
  world: World,
  chat: Chat,
  phone: Phone,
  action: z.infer<typeof actionSchema>,
  origin: string,
): Promise<Outcome> {
  const gated = await isGated(world, chat);
  try {
    if (action.type === 'join') return chat.join(action.who, gated);
    if (action.type === 'send') return await chat.send(action.who, action.place, action.text);
    const message = chat.people[action.who].messages().find(({ id }) => id === action.id);
    const link = message?.buttons.find(({ label }) => label === action.label)?.url;
    if (link && phone.opens(link)) return await proveAge(phone, link, birthdayOf(action.who, world.now()));
    const { PUBLIC_URL = '' } = phone.env;
    if (link?.startsWith(`${PUBLIC_URL}/wallet/`)) return await openWallet(link, PUBLIC_URL, origin);
    return await chat.press(action.who, action.id, action.label, action.text);
  } catch (error) {
    // The sandbox refuses in plain words whatever the real app would not let a person do.
    return { notice: (error as Error).message };
  }
}

export function playgroundRoutes(world: World, chats: Record<Platform, Chat>, phone: Phone, log: Log): Hono {
  const routes = createRoutes(log).use(guard);
  for (const [path, [file, type]] of Object.entries(PAGE)) {
    routes.get(path, async (c) =>
      c.body(await readFile(join(packageRoot, 'bots/lab/playground/page', file), 'utf8'), 200, {
        'content-type': `${type}; charset=utf-8`,
      }),
    );
  }

  for (const path of ['/wallet/*', '/v1/present', '/v1/enroll'])
    routes.all(path, async (c) => {
      const response = await world.app.routes.fetch(c.req.raw);
      // A pasted request still names the made-up address, and nothing may leave this machine.
      response.headers.append('content-security-policy', "connect-src 'self'");
      return response;
    });

  routes.get('/api/state', async (c) => {
    const { data } = viewer.safeParse(c.req.query());
    if (!data) return invalid(c);
    const chat = chats[data.platform];
    const [guide, panels] = await Promise.all([guideFor(world, chat, data.who), panelsFor(world, chat)]);
    const lines = chat
      .lines(data.who)
      .slice(-NEWEST_LINES)
      .map((line) => ({ ...line, files: line.files.map(({ name }) => name) }));
    const { name } = chat.people[data.who];
    return c.json({ name, room: chat.roomLabel, standing: chat.standing(data.who), lines, guide, panels });
  });

  routes.get('/api/file', (c) => {
    const { data } = fileQuery.safeParse(c.req.query());
    if (!data) return invalid(c);
    const line = chats[data.platform].lines(data.who).find((each) => each.id === data.id);
    const file = line?.files.find(({ name }) => name === data.name);
    if (!file) return c.json({ code: 'not_found', message: GONE }, 404);
    return c.body(new Uint8Array(file.data), 200, {
      'content-type': 'application/octet-stream',
      'content-disposition': `attachment; filename="${file.name.replace(/[^\w.-]/g, '_')}"`,
    });
  });

  routes.post('/api/act', async (c) => {
    const isJson = c.req.header('content-type')?.startsWith('application/json');
    const { data } = actionSchema.safeParse(isJson && (await readJson(c, MAX_BODY_BYTES)));
    return data
      ? c.json(await act(world, chats[data.platform], phone, data, new URL(c.req.url).origin))
      : invalid(c);
  });
  return routes;
}
