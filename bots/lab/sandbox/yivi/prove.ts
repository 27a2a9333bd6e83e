import type { YiviCredential } from './credential.js';
import { asExponent, LEAST_E } from './issuer-key.js';
import { randomNumber, sha256, toBytes, toNumber } from './numbers.js';

/** What the app posts. Numbers are big-endian base64. */
export interface Disclosure {
  proofs: {
    c: string;
    A: string;
    e_response: string;
    v_response: string;
    a_responses: Record<string, string>;
    a_disclosed: Record<string, string>;
  }[];
  indices: { cred: number; attr: number }[][];
}

/** The credential's numbers, by their index as it will be written. */
export interface Parts {
  disclosed: Record<string, bigint>;
  hidden: Record<string, bigint>;
}

/** All but `context` are for proofs that satisfy the equation, and still break a rule. */
export interface ProofOptions {
  /** In base64, like the nonce. */
  context?: string;
  /**
   * Moves numbers between the parts. The equation holds while all that stands under an index adds up to the signed
   * number, and a part may be negative. So a "No" can be split into a disclosed "Yes" and a hidden remainder.
   */
  split?(parts: Parts): void;
  /** Makes the responses of a kind this many bits long. */
  bits?: { e?: number; v?: number; a?: number };
  /** Writes `A` in another way, such as `A + n`. */
  A?(A: bigint, n: bigint): bigint;
}

const base64 = (number: bigint): string => toBytes(number).toString('base64');
const fromBase64 = (text: string): bigint => toNumber(Buffer.from(text, 'base64'));

const mapValues = <T>(
  record: Record<string, bigint>,
  change: (number: bigint, index: string) => T,
): Record<string, T> =>
  Object.fromEntries(Object.entries(record).map(([index, number]) => [index, change(number, index)]));

function der(tag: number, body: Buffer): Buffer {
  const size = toBytes(BigInt(body.length));
  return Buffer.from([tag, ...(body.length < 128 ? [body.length] : [0x80 | size.length, ...size]), ...body]);
}

function challenge(numbers: bigint[]): bigint {
  const integers = [BigInt(numbers.length), ...numbers]
    .map(toBytes)
    .map((bytes) => der(0x02, (bytes[0] ?? 0x80) < 0x80 ? bytes : Buffer.from([0, ...bytes])));
  return toNumber(sha256(der(0x30, Buffer.concat(integers))));
}

/** Discloses these attributes and the metadata. `nonce` is in base64, as the request has it. */
export function prove(
  credential: YiviCredential,
  attributeIds: string[],
  nonce: string,
  { context = 'AQ==', bits = {}, ...hooks }: ProofOptions = {},
): Disclosure {
  const { key, signature, numbers } = credential;
  const asked = attributeIds.map((id) => {
    const index = credential.indices.get(id);
    if (index === undefined) throw new Error(`${credential.id} has no attribute ${id}.`);
    return index;
  });
  const parts: Parts = { disclosed: {}, hidden: {} };
  for (const [index, number] of numbers.entries()) {
    if (index === 1 || asked.includes(index)) parts.disclosed[index] = number;
    else parts.hidden[index] = asExponent(number);
  }
  hooks.split?.(parts);

  const blind = (usual: number, exact?: number): bigint =>
    exact ? (1n << BigInt(exact - 1)) + randomNumber(exact - 2) : randomNumber(usual);
  const [eBlind, vBlind] = [blind(504, bits.e), blind(3204, bits.v)];
  // Yivi's server holds a share of the secret and adds a blind of its own, so that response can be a bit longer.
  const share = (index: string): bigint => (index === '0' && !bits.a ? randomNumber(640) : 0n);
  const blinds = mapValues(parts.hidden, (_, index) => blind(640, bits.a) + share(index));

  const r = randomNumber(2176);
  const logA = signature.logA + r;
  const plainA = key.element(logA);
  const A = hooks.A?.(plainA, key.n) ?? plainA;
  const blinded = key.logOfProduct(Object.entries(blinds).map(([index, number]) => [Number(index), number]));
  const T = key.element(logA * eBlind + vBlind + blinded);
  const c = challenge([fromBase64(context), A, T, fromBase64(nonce)]);
  const proof = {
    c: base64(c),
    A: base64(A),
    e_response: base64(eBlind + c * (signature.e - LEAST_E)),
    v_response: base64(vBlind + c * (signature.v - signature.e * r)),
    a_responses: mapValues(parts.hidden, (number, index) => base64((blinds[index] ?? 0n) + c * number)),
    a_disclosed: mapValues(parts.disclosed, base64),
  };
  return { proofs: [proof], indices: [asked.map((attr) => ({ cred: 0, attr }))] };
}
