import { type IncomingMessage, type ServerResponse, STATUS_CODES } from 'node:http';
import type { Latency } from '../latency.js';
import { readBody } from './body.js';
import { botMethods } from './bot-methods.js';
import type { Chat } from './chat.js';
import { Refusal } from './errors.js';
import { tooManyRequests } from './limits.js';
import { memberMethods } from './member-methods.js';
import { messageMethods } from './message-methods.js';
import type { ApiRequest, Fault, RecordedRequest } from './model.js';
import type { State } from './state.js';

/** The settings and counters that the HTTP side shares with whoever drives the sandbox. */
export interface Controls {
  readonly requests: RecordedRequest[];
  recordRequests: boolean;
  downloads: number;
  readonly latency: Latency;
  intercept?: (request: ApiRequest) => Fault | undefined | Promise<Fault | undefined>;
}

// Telegram ignores case in the names of methods.
const METHODS = new Map(
  Object.entries({ ...botMethods, ...messageMethods, ...memberMethods }).map(([name, run]) => [
    name.toLowerCase(),
    run,
  ]),
);

export async function serve(
  state: State<Chat>,
  controls: Controls,
  incoming: IncomingMessage,
  response: ServerResponse,
): Promise<void> {
  const url = new URL(incoming.url ?? '/', 'http://127.0.0.1');
  const [, download, token = '', method = ''] = /^(\/file)?\/bot([^/]+)\/(.+)$/.exec(url.pathname) ?? [];
  const bot = state.botsByToken.get(decodeURIComponent(token));
  if (download || !method) {
    await controls.latency.half();
    const file = bot && state.files.get(method.split('/')[1] ?? '');
    await controls.latency.half();
    if (!file) return refuse(response, new Refusal(404, 'Not Found'));
    controls.downloads += 1;
    response.setHeader('content-type', 'application/octet-stream').end(file.data);
    return;
  }

  const request: ApiRequest = { bot, method, params: {} };
  const connection = new AbortController();
  response.once('close', () => response.writableEnded || connection.abort());
  // A poll's updates have had their delay already.
  const travel = async (): Promise<void> => {
    if (method.toLowerCase() !== 'getupdates') await controls.latency.half();
  };
  let outcome: Refusal | { result: unknown };
  try {
    const { params, uploads } = await readBody(incoming, url.searchParams);
    request.params = params;
    await travel();
    const fault = await controls.intercept?.(request);
    if (fault && !fault.afterWorking) throw injected(fault);
    if (!bot) throw new Refusal(401, 'Unauthorized');
    const run = METHODS.get(method.toLowerCase());
    if (!run) throw new Refusal(404, 'Not Found');
    const result = await run({ state, bot, uploads, hungUp: connection.signal }, params);
    if (fault) throw injected(fault);
    outcome = { result };
  } catch (error) {
    outcome = error instanceof Refusal ? error : new Refusal(500, `The sandbox failed: ${error}`);
  }
  const status = outcome instanceof Refusal ? outcome.status : 200;
  if (controls.recordRequests) controls.requests.push({ ...request, status });
  await travel();
  if (outcome instanceof Refusal) refuse(response, outcome);
  else respond(response, status, { ok: true, ...outcome });
}

function injected({ status, retryAfter = 1, description = STATUS_CODES[status] ?? 'Error' }: Fault): Refusal {
  return status === 429 ? tooManyRequests(retryAfter) : new Refusal(status, description);
}

function refuse(response: ServerResponse, { status, message, parameters }: Refusal): void {
  respond(response, status, { ok: false, error_code: status, description: message, parameters });
}

function respond(response: ServerResponse, status: number, body: object): void {
  response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(body));
}
