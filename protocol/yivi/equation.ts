import type { IssuerKey } from './files.js';
import {
  bitsOf,
  derInteger,
  hashSequence,
  inverseOf,
  type Power,
  productOf,
  sha256,
  toBytes,
  toNumber,
} from './numbers.js';
import type { Proof } from './proof.js';

/** Idemix's proof that the holder has an issuer's signature over the attributes, some of which stay hidden. */

export interface Statement {
  proof: Proof;
  key: IssuerKey;
  nonce: bigint;
}

const CONTEXT = 1n;
const ATTRIBUTE_BITS = 256;

/** In bits, by the size of the key: a signature's prime, and the most for its response and for an attribute's. */
const SIZES: Record<number, { e: number; eResponse: number; aResponse: number }> = {
  1024: { e: 597, eResponse: 457, aResponse: 593 },
  2048: { e: 645, eResponse: 505, aResponse: 641 },
};

function asSigned(value: bigint): bigint {
  return bitsOf(value) > ATTRIBUTE_BITS ? toNumber(sha256(toBytes(value))) : value;
}

/** What the holder must have committed to. Undefined if a number is out of its range. */
export function commitmentOf(proof: Proof, { n, S, Z, bases }: IssuerKey): bigint | undefined {
  const { c, A, eResponse, vResponse, hidden, disclosed } = proof;
  const sizes = SIZES[bitsOf(n)];
  if (!sizes || hidden.size + disclosed.size > bases.length) return undefined;
  // Without these limits the prime could be 1, for which anyone can make a signature.
  if (bitsOf(eResponse) > sizes.eResponse) return undefined;
  if ([...hidden.values()].some((response) => bitsOf(response) > sizes.aResponse)) return undefined;
  // An A of 0 or n would make the commitment 0, whatever the attributes are.
  if (A <= 1n || A >= n || inverseOf(A, n) === undefined) return undefined;
  const overZ = inverseOf(Z, n);
  if (overZ === undefined) return undefined;

  const attributes = bases.map((base, index): Power => {
    const value = disclosed.get(index);
    return [base, value === undefined ? (hidden.get(index) ?? 0n) : c * asSigned(value)];
  });
  return productOf(
    [[A, (c << BigInt(sizes.e - 1)) + eResponse], [overZ, c], [S, vResponse], ...attributes],
    n,
  );
}

export function holds({ proof, key, nonce }: Statement): boolean {
  const commitment = commitmentOf(proof, key);
  if (commitment === undefined) return false;
  const values = [CONTEXT, proof.A, commitment, nonce];
  return proof.c === hashSequence([BigInt(values.length), ...values].map(derInteger));
}
