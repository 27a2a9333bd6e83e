import { type IncomingMessage, type ServerResponse, STATUS_CODES } from 'node:http';
import { buffer } from 'node:stream/consumers';
import type { Latency } from '../latency.js';
import { Refusal, refuse } from './errors.js';
import type { Guild } from './guild.js';
import type { Interactions } from './interactions.js';
import { HiddenLimit, injectedLimit, type Limits, type Metered, meter } from './limits.js';
import type { ApiRequest, Fault, RecordedRequest, Upload } from './model.js';
import { route } from './routes.js';
import type { State } from './state.js';

const API_PREFIX = '/api/v10';

/** The settings and counters that the HTTP side shares with whoever drives the sandbox. */
export interface Controls extends Limits {
  readonly requests: RecordedRequest[];
  recordRequests: boolean;
  downloads: number;
  readonly latency: Latency;
  intercept: ((request: ApiRequest) => Fault | undefined | Promise<Fault | undefined>) | undefined;
}

interface Outcome {
  status: number;
  code?: number;
  body?: unknown;
  headers?: Record<string, string>;
}

export async function serve(
  { state, interactions, controls }: { state: State<Guild>; interactions: Interactions; controls: Controls },
  incoming: IncomingMessage,
  response: ServerResponse,
): Promise<void> {
  const bytes = await buffer(incoming);
  // From here on the call takes effect, even if the caller has gone.
  await controls.latency.half();
  const url = new URL(incoming.url ?? '/', state.origin);
  if (!url.pathname.startsWith(`${API_PREFIX}/`)) {
    const id = /^\/attachments\/(\d+)\//.exec(url.pathname)?.[1];
    const file = id && incoming.method === 'GET' ? state.attachments.get(id) : undefined;
    if (!file) return respond(controls.latency, response, failure(new Refusal('notFound')));
    controls.downloads += 1;
    await controls.latency.half();
    response.setHeader('content-type', file.contentType).end(file.data);
    return;
  }

  const token = /^Bot (.+)$/.exec(incoming.headers.authorization ?? '')?.[1];
  const request: ApiRequest = {
    method: incoming.method ?? 'GET',
    path: url.pathname.slice(API_PREFIX.length).replaceAll('%40', '@'),
    query: Object.fromEntries(url.searchParams),
    body: undefined,
    bot: token ? state.botsByToken.get(token) : undefined,
    at: Date.now(),
  };
  let outcome: Outcome;
  let metered: Metered | undefined;
  try {
    const { body, uploads } = await readBody(incoming, bytes);
    request.body = body;
    const fault = await controls.intercept?.(request);
    const answer = (): Outcome => {
      metered = meter(controls, request);
      return metered.refusal
        ? { status: 429, body: metered.refusal }
        : success(route({ ...request, state, interactions, uploads, limits: controls }));
    };
    if (fault?.afterWorking) answer();
    outcome = fault ? injected(fault) : answer();
  } catch (error) {
    outcome = error instanceof HiddenLimit ? hidden(error, metered) : failure(error);
  }
  outcome.headers ??= metered?.headers;
  if (controls.recordRequests)
    controls.requests.push({ ...request, status: outcome.status, code: outcome.code });
  await respond(controls.latency, response, outcome);
}

async function readBody(
  incoming: IncomingMessage,
  bytes: Buffer<ArrayBuffer>,
): Promise<{ body: unknown; uploads: Upload[] }> {
  const type = incoming.headers['content-type'] ?? '';
  if (!type.startsWith('multipart/form-data')) return { body: parseJson(String(bytes)), uploads: [] };

  const form = await new Response(bytes, { headers: { 'content-type': type } })
    .formData()
    .catch(() => refuse('invalidBody', 'the multipart body is malformed'));
  const uploads: Upload[] = [];
  for (const [, part] of form) {
    if (typeof part === 'string') continue;
    uploads.push({ name: part.name, contentType: part.type, data: Buffer.from(await part.arrayBuffer()) });
  }
  return { body: parseJson(String(form.get('payload_json') ?? '')), uploads };
}

function parseJson(text: string): unknown {
  try {
    return text ? JSON.parse(text) : undefined;
  } catch {
    return refuse('invalidJson');
  }
}

function success(body: unknown): Outcome {
  return { status: body === undefined ? 204 : 200, body };
}

function failure(error: unknown): Outcome {
  const { status, code, message } =
    error instanceof Refusal ? error : { status: 500, code: 0, message: `The sandbox failed: ${error}` };
  return { status, code, body: { code, message } };
}

function hidden(limit: HiddenLimit, metered: Metered | undefined): Outcome {
  const { refusal, headers } = limit.answer(metered?.headers);
  return { status: 429, code: limit.code, body: refusal, headers };
}

function injected({ status, retryAfter = 1, code = 0 }: Fault): Outcome {
  if (status !== 429) return { status, code, body: { code, message: `${status}: ${STATUS_CODES[status]}` } };
  const { refusal, headers } = injectedLimit(retryAfter);
  return { status, body: refusal, headers };
}

async function respond(
  latency: Latency,
  response: ServerResponse,
  { status, body, headers }: Outcome,
): Promise<void> {
  // Written out before the way back, so that it can be stale when it arrives.
  const json = JSON.stringify(body);
  await latency.half();
  if (body === undefined) response.writeHead(status, headers).end();
  else response.writeHead(status, { ...headers, 'content-type': 'application/json' }).end(json);
}
