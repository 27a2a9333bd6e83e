import type { IncomingMessage } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { z } from 'zod';
import { badRequest, parse } from './errors.js';
import type { Upload } from './model.js';

interface Body {
  params: Record<string, unknown>;
  uploads: Map<string, Upload>;
}

const jsonBody = z.record(z.string(), z.unknown());
/** Forms carry everything as text. These fields stay so even when they look like JSON. */
const TEXT_FIELD = /^(text|caption|name|secret_token|file_id|\w+_query_id)$/;

export async function readBody(incoming: IncomingMessage, query: URLSearchParams): Promise<Body> {
  const bytes = await buffer(incoming);
  const type = incoming.headers['content-type'] ?? '';
  const uploads = new Map<string, Upload>();
  const fields = [...query];
  let json = {};
  const boundary = /^multipart\/form-data;.*boundary="?([^";]+)/.exec(type)?.[1];
  if (boundary) {
    for (const { name, filename, data } of parts(bytes, boundary)) {
      if (filename === undefined) fields.push([name, String(data)]);
      else uploads.set(name, { name: filename, data });
    }
  } else if (!type.startsWith('application/json')) fields.push(...new URLSearchParams(String(bytes)));
  else if (bytes.length > 0) json = parse(jsonBody, decode(String(bytes)));
  const typed = fields.map(([name, value]) => [name, TEXT_FIELD.test(name) ? value : decode(value)]);
  return { params: { ...Object.fromEntries(typed), ...json }, uploads };
}

function decode(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

/** By hand, because grammY leaves file names unquoted, which `Response.formData` may refuse. */
function parts(bytes: Buffer, boundary: string): { name: string; filename?: string; data: Buffer }[] {
  // Latin-1 maps bytes to characters one to one, so files survive the split.
  const chunks = `\r\n${bytes.toString('latin1')}`.split(`\r\n--${boundary}`).slice(1, -1);
  return chunks.map((chunk) => {
    const gap = chunk.indexOf('\r\n\r\n');
    const head = String(Buffer.from(chunk.slice(0, gap), 'latin1'));
    const name = /\bname="([^"]*)"/.exec(head)?.[1];
    if (gap < 0 || name === undefined) badRequest('the multipart body is malformed');
    const filename = /\bfilename="?([^"\r]*)/.exec(head)?.[1];
    return { name, filename, data: Buffer.from(chunk.slice(gap + 4), 'latin1') };
  });
}
