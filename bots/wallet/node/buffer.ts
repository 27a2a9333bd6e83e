import { Buffer } from 'buffer/index.js';

/** The `buffer` package, with what Node's has gained since: base64url, and comparing with any bytes. */

const { from } = Buffer;
const { toString: asText, equals } = Buffer.prototype;

Object.assign(Buffer, {
  from: (value: unknown, encoding?: unknown, length?: number): Buffer =>
    Reflect.apply(from, Buffer, [value, encoding === 'base64url' ? 'base64' : encoding, length]),
});

Object.assign(Buffer.prototype, {
  toString(this: Buffer, encoding?: string, start?: number, end?: number): string {
    if (encoding !== 'base64url') return asText.call(this, encoding, start, end);
    return asText
      .call(this, 'base64', start, end)
      .replaceAll('+', '-')
      .replaceAll('/', '_')
      .replaceAll('=', '');
  },
  equals(this: Buffer, other: Uint8Array): boolean {
    return equals.call(this, Buffer.from(other));
  },
});

export { Buffer };
