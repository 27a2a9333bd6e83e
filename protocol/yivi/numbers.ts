import { createHash } from 'node:crypto';

/** Whole numbers that are never negative, as big-endian bytes. */

export function toNumber(bytes: Buffer): bigint {
  return BigInt(`0x0${bytes.toString('hex')}`);
}

export function bitsOf(number: bigint): number {
  return number === 0n ? 0 : number.toString(2).length;
}

/** With no leading zero, so 0 has no bytes. */
export function toBytes(number: bigint): Buffer {
  return Buffer.from(number.toString(16).padStart(2 * Math.ceil(bitsOf(number) / 8), '0'), 'hex');
}

export function sha256(data: Buffer | string): Buffer {
  return createHash('sha256').update(data).digest();
}

export function der(tag: number, content: Buffer): Buffer {
  const long = toBytes(BigInt(content.length));
  const length = content.length < 0x80 ? [content.length] : [0x80 + long.length, ...long];
  return Buffer.concat([Buffer.of(tag, ...length), content]);
}

export function derInteger(number: bigint): Buffer {
  // A first bit of 1 would read as a minus sign.
  const padding = bitsOf(number) % 8 === 0 ? [0] : [];
  return der(0x02, Buffer.of(...padding, ...toBytes(number)));
}

/** The SHA-256 of a DER sequence, as a number. */
export function hashSequence(items: Buffer[]): bigint {
  return toNumber(sha256(der(0x30, Buffer.concat(items))));
}

export type Power = [base: bigint, exponent: bigint];

/** The product of several powers, which share their squarings. Nothing here is secret, so its timing may vary. */
export function productOf(powers: Power[], modulus: bigint): bigint {
  const length = Math.max(...powers.map(([, exponent]) => bitsOf(exponent)));
  const rows = powers.map(([base, exponent]) => ({ base, bits: exponent.toString(2).padStart(length, '0') }));
  let product = 1n;
  for (let place = 0; place < length; place++) {
    product = (product * product) % modulus;
    for (const { base, bits } of rows) if (bits[place] === '1') product = (product * base) % modulus;
  }
  return product;
}

/** By Euclid's algorithm. Undefined if the two share a factor. */
export function inverseOf(number: bigint, modulus: bigint): bigint | undefined {
  let [rest, nextRest, factor, nextFactor] = [modulus, number, 0n, 1n];
  while (nextRest !== 0n) {
    const times = rest / nextRest;
    [rest, nextRest] = [nextRest, rest - times * nextRest];
    [factor, nextFactor] = [nextFactor, factor - times * nextFactor];
  }
  return rest === 1n ? (factor + modulus) % modulus : undefined;
}
