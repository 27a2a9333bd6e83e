import { z } from 'zod';
import { isObject } from '../../protocol/credentials/json.js';
import { Refusal } from '../../protocol/errors.js';

/** Protobuf's JSON spells each field in snake_case or in camelCase. */

type Schema = z.core.JSONSchema.BaseSchema;

export const snakeCase = (name: string): string =>
  name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);

function respell(value: unknown, schema: unknown): unknown {
  if (!isObject(schema)) return value;
  const { anyOf, items, properties } = schema as Schema;
  if (anyOf) return anyOf.reduce<unknown>(respell, value);
  if (Array.isArray(value)) return value.map((item) => respell(item, items));
  if (!properties || !isObject(value)) return value;
  const fields = new Map<string, unknown>();
  for (const [written, inner] of Object.entries(value)) {
    const name = Object.hasOwn(properties, snakeCase(written)) ? snakeCase(written) : written;
    if (fields.has(name) && fields.get(name) !== inner)
      throw new Refusal('request_invalid', `${name} is given in two spellings. Send one.`);
    fields.set(name, respell(inner, properties[name]));
  }
  return Object.fromEntries(fields);
}

const described = new WeakMap<z.ZodType, Schema>();

/** Renames only the fields that `request` declares. The names of claims, and of anything signed, stay as they are. */
export function inSnakeCase(fields: object, request: z.ZodType): unknown {
  if (!described.has(request)) described.set(request, z.toJSONSchema(request, { io: 'input' }));
  return respell(fields, described.get(request));
}
