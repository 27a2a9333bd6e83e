import { isUtf8 } from 'node:buffer';
import { after, HOUR } from '../time.js';
import type { Statement } from './equation.js';
import { refuse } from './errors.js';
import { sha256, toBytes, toNumber } from './numbers.js';
import { FIRST_ATTRIBUTE_INDEX, metadataOf, readProof } from './proof.js';
import type { Scheme } from './scheme.js';

export interface Asked {
  /** In base64. The context is always 1. */
  nonce: string;
  /** Each choice lists the full ids of attributes of one credential. */
  oneOf: string[][];
}

export interface Disclosed {
  credential: string;
  /** The start of the week in which it was signed. */
  signedAt: Date;
  /** What was asked for and nothing else, by the attribute's short name. */
  values: Record<string, string>;
}

/** How far the issuer's clock may be ahead of ours as a week begins. */
const SKEW = HOUR;

function credentialOf([attribute = '']: string[]): string {
  return attribute.slice(0, attribute.lastIndexOf('.'));
}

/** The lowest bit says whether the issuer gave the attribute a value at all. */
function textOf(value = 0n): string {
  const bytes = toBytes(value >> 1n);
  if (value % 2n === 1n && bytes.length > 0 && isUtf8(bytes)) return bytes.toString();
  return refuse('attribute_missing', 'The proof lacks something that was asked for.');
}

/** `holds` is the equation, which is slow, so the caller chooses where it runs. */
export async function checkDisclosure(
  body: unknown,
  { nonce, oneOf }: Asked,
  scheme: Scheme,
  now: Date,
  holds: (statement: Statement) => boolean | Promise<boolean>,
): Promise<Disclosed> {
  const proof = readProof(body);
  const { signedAt, expiresAt, keyCounter, credentialHash } = metadataOf(proof);
  const wanted =
    oneOf.find((choice) => sha256(credentialOf(choice)).subarray(0, 16).equals(credentialHash)) ?? [];
  const credential = credentialOf(wanted);
  const names =
    scheme.credentials.get(credential) ??
    refuse(
      'credential_wrong',
      'The proof is of a credential that was not asked for, or is not in the scheme.',
    );
  const key =
    scheme.keys.get(keyCounter) ??
    refuse('key_unknown', "The proof names a key that is not a usable one in Yivi's scheme.");
  if (!(await holds({ proof, key, nonce: toNumber(Buffer.from(nonce, 'base64')) })))
    refuse('proof_invalid', 'The proof is false, or was made for another request.');

  // Negated, so that an invalid date, which fails every comparison, is refused.
  if (!(signedAt <= after(now, SKEW)))
    refuse('clock_wrong', "The credential is dated in the future. Check this machine's clock.");
  if (!(now < expiresAt))
    refuse('credential_expired', 'The credential has expired. Add the document to Yivi again.');
  if (!(signedAt <= key.expiresAt))
    refuse(
      'credential_expired',
      'The credential was signed after its key expired. Add the document to Yivi again.',
    );

  const values = wanted.map((id) => {
    const place = names.findIndex((name) => `${credential}.${name}` === id);
    const value = place < 0 ? undefined : proof.disclosed.get(FIRST_ATTRIBUTE_INDEX + place);
    return [names[place], textOf(value)];
  });
  return { credential, signedAt, values: Object.fromEntries(values) };
}
