import { checkPrimeSync, generatePrimeSync } from 'node:crypto';
import { inverse, mod, power, randomNumber, sha256, toBytes, toNumber } from './numbers.js';

export interface KeyOptions {
  expires?: Date;
  /** Of the modulus. The other sizes stay those of a 2,048-bit key. */
  bits?: number;
}

/** `A` is kept as its logarithm. */
export interface Signature {
  logA: bigint;
  e: bigint;
  v: bigint;
}

/** The least that a signature's `e` can be. */
export const LEAST_E = 1n << 644n;
const BASES = 20;

/** A number too long for the equation is replaced by its hash. */
export const asExponent = (number: bigint): bigint =>
  number >> 256n > 0n ? toNumber(sha256(toBytes(number))) : number;

/**
 * An issuer's key, in memory only. A real one has safe primes, which take minutes to find. Ordinary ones give the
 * same equation. Every element is a known power of `S`, so that a whole product costs one exponentiation.
 */
export class IssuerKey {
  readonly n: bigint;
  readonly expires: Date;
  private readonly p: bigint;
  private readonly q: bigint;
  private readonly S: bigint;
  private readonly logZ = randomNumber(128);
  private readonly logs = Array.from({ length: BASES }, () => randomNumber(128));
  /** A real issuer finds a new prime for each credential. No proof shows it. */
  private readonly e: bigint;

  constructor(
    readonly counter: number,
    { expires = new Date('2100-01-01'), bits = 2048 }: KeyOptions = {},
  ) {
    this.expires = expires;
    this.p = generatePrimeSync(bits / 2, { bigint: true });
    this.q = generatePrimeSync(bits / 2, { bigint: true });
    this.n = this.p * this.q;
    this.S = randomNumber(bits) ** 2n % this.n;
    do this.e = LEAST_E + (randomNumber(119) | 1n);
    while (!checkPrimeSync(this.e));
  }

  /** `S` to this power, by the Chinese remainder theorem. */
  element(log: bigint): bigint {
    const { p, q, S } = this;
    const modulo = (prime: bigint): bigint => power(S % prime, mod(log, prime - 1n), prime);
    const [inP, inQ] = [modulo(p), modulo(q)];
    return inQ + q * mod((inP - inQ) * inverse(q, p), p);
  }

  /** The logarithm of the product of bases, each to its power. A base that the key lacks counts as 1. */
  logOfProduct(powers: [index: number, exponent: bigint][]): bigint {
    return powers.reduce((sum, [index, exponent]) => sum + (this.logs[index] ?? 0n) * exponent, 0n);
  }

  /** Solves `Z = A^e · S^v · ∏ Ri^mi` for `A`. */
  sign(numbers: bigint[]): Signature {
    const { e, p, q } = this;
    const order = (p - 1n) * (q - 1n);
    const v = (1n << 2819n) + randomNumber(2819);
    const signed = this.logOfProduct([...numbers.map(asExponent).entries()]);
    return { logA: mod((this.logZ - v - signed) * inverse(e, order), order), e, v };
  }

  toXml(): string {
    const bases = this.logs.map((log, index) => `      <Base_${index}>${this.element(log)}</Base_${index}>`);
    return `<?xml version="1.0" encoding="UTF-8" standalone="no"?>
<IssuerPublicKey xmlns="http://www.zurich.ibm.com/security/idemix">
  <Counter>${this.counter}</Counter>
  <ExpiryDate>${Math.floor(this.expires.getTime() / 1000)}</ExpiryDate>
  <Elements>
    <n>${this.n}</n>
    <Z>${this.element(this.logZ)}</Z>
    <S>${this.S}</S>
    <Bases num="${BASES}">
${bases.join('\n')}
    </Bases>
  </Elements>
</IssuerPublicKey>
`;
  }
}
