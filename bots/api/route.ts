import type { Context } from 'hono';
import type { z } from 'zod';
import { Refusal } from '../../protocol/errors.js';
import { isOversized } from '../../protocol/json-size.js';
import { readBody } from '../runtime/http/server.js';
import type { Api } from './context.js';
import { inSnakeCase, snakeCase } from './spelling.js';

export const PASSPHRASE_HEADER = 'X-Wallet-Passphrase';
const MAX_BYTES = 1024 * 1024;
const LIMITS = { values: 20_000, depth: 16 };

type Fields = Record<string, unknown>;

/** A request and its response. The request's fields come from the path, and from the body or query. */
export interface Exchange<
  Request extends z.ZodObject = z.ZodObject,
  Response extends z.ZodObject = z.ZodObject,
> {
  request: Request;
  response: Response;
  status?: 201;
  handle(input: z.output<Request>, api: Api): Promise<z.input<Response>>;
}

export interface Route extends Exchange {
  method: 'GET' | 'POST' | 'DELETE';
  /** With `{name}` for each parameter. */
  path: string;
  name: string;
  summary: string;
  maxBytes?: number;
  /** A second spelling, used when the body has one of its `marks`. */
  alternative?: Exchange & { marks: string[] };
}

export function exchange<Request extends z.ZodObject, Response extends z.ZodObject>(
  definition: Exchange<Request, Response>,
): Exchange {
  return definition;
}

export function route<Request extends z.ZodObject, Response extends z.ZodObject>(
  line: `${Route['method']} /${string}`,
  definition: Exchange<Request, Response> & Pick<Route, 'name' | 'summary' | 'maxBytes' | 'alternative'>,
): Route {
  const [method, path] = line.split(' ') as [Route['method'], string];
  return { ...definition, method, path };
}

export function badRequest(message: string): never {
  throw new Refusal('request_invalid', message);
}

function parseBody(text: string): Fields {
  if (isOversized(text, LIMITS))
    badRequest(
      `The body may hold at most ${LIMITS.values} values, nested at most ${LIMITS.depth} levels deep.`,
    );
  let body: unknown;
  try {
    body = JSON.parse(text.trim() || '{}');
  } catch {
    // The parser's own message quotes the body.
    badRequest('The body is not JSON. Send a JSON object.');
  }
  if (typeof body !== 'object' || body === null || Array.isArray(body))
    badRequest('The body must be a JSON object.');
  return body as Fields;
}

/** Counts as it reads, since a chunked body declares no length. */
async function fieldsOf(c: Context, { maxBytes = MAX_BYTES }: Route): Promise<Fields> {
  if (c.req.method === 'POST') return { ...parseBody(await readBody(c, maxBytes)), ...c.req.param() };
  const header = c.req.header(PASSPHRASE_HEADER);
  // Node reads a header's bytes as Latin-1.
  const passphrase = header ? Buffer.from(header, 'latin1').toString() : c.req.query('passphrase');
  return { ...c.req.query(), passphrase, ...c.req.param() };
}

export async function answer(c: Context, served: Route, api: Api): Promise<Response> {
  const fields = await fieldsOf(c, served);
  const names = Object.keys(fields).map(snakeCase);
  const { request, response, status, handle } = served.alternative?.marks.some((mark) => names.includes(mark))
    ? served.alternative
    : served;
  const { data, error } = request.safeParse(inSnakeCase(fields, request));
  if (error) {
    const problems = error.issues.map(({ path, message }) => `${path.join('.') || 'body'}: ${message}.`);
    badRequest(problems.slice(0, 5).join(' '));
  }
  return c.json(response.parse(await handle(data, api)), status ?? 200);
}
