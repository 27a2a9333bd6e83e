import { createHash, randomBytes } from 'node:crypto';

export const sha256 = (data: string | Buffer): Buffer => createHash('sha256').update(data).digest();

export const toNumber = (bytes: Buffer): bigint => BigInt(`0x0${bytes.toString('hex')}`);

/** Big-endian. Zero has no bytes, as in Go. */
export function toBytes(number: bigint): Buffer {
  const hex = number === 0n ? '' : number.toString(16);
  return Buffer.from(hex.length % 2 ? `0${hex}` : hex, 'hex');
}

export const randomNumber = (bits: number): bigint =>
  BigInt.asUintN(bits, toNumber(randomBytes(Math.ceil(bits / 8))));

export const mod = (number: bigint, modulus: bigint): bigint => ((number % modulus) + modulus) % modulus;

export function power(base: bigint, exponent: bigint, modulus: bigint): bigint {
  let result = 1n;
  for (const bit of exponent.toString(2)) {
    result = (result * result) % modulus;
    if (bit === '1') result = (result * base) % modulus;
  }
  return result;
}

export function inverse(number: bigint, modulus: bigint): bigint {
  let [a, b, x, y] = [number, modulus, 1n, 0n];
  while (b) [a, b, x, y] = [b, a % b, y, x - (a / b) * y];
  return mod(x, modulus);
}
