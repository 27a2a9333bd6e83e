import { hash } from 'node:crypto';
import { canonicalJson } from '../signature.js';
import { type Dock, signatureParams } from './dock.js';
import { type Claim, claimIsProved, knownValues, messagesOf, proveClaim } from './proof.js';
import { isComparable, ORDER } from './scalars.js';
import {
  type Attributes,
  type AttributeValue,
  type BbsKeyPair,
  INTEGERS_ONLY,
  type IssueInput,
  type Predicate,
  type ProveInput,
  refuse,
  type VerifyInput,
  type ZkCredential,
  type ZkPresentation,
  type ZkVerified,
} from './types.js';

/** What the worker does. Inputs have already passed their schemas. */

const encode = (bytes: Uint8Array): string => Buffer.from(bytes).toString('base64');
const decode = (text: string): Buffer => Buffer.from(String(text), 'base64');

function readPrivateKey(text: string): Buffer {
  const bytes = decode(text);
  const scalar = bytes.length === 32 ? BigInt(`0x${Buffer.from(bytes).reverse().toString('hex')}`) : 0n;
  if (scalar > 0n && scalar < ORDER) return bytes;
  return refuse('key_invalid', 'This is not a BBS+ private key. Make one with `ofage zk keygen`.');
}

function readPublicKey(dock: Dock, text: string): Buffer {
  const bytes = decode(text);
  try {
    // Anyone can sign under the identity point, which this check refuses.
    if (bytes.length === 96 && dock.bbsPlusIsPublicKeyG2Valid(bytes)) return bytes;
  } catch {
    // Not a point of the group; the refusal below covers it.
  }
  return refuse('key_invalid', "This is not a BBS+ public key. Use the issuer's, from `ofage zk keygen`.");
}

function holds(predicate: Predicate, value: AttributeValue): boolean {
  switch (predicate.type) {
    case 'greater_than':
      return isComparable(value) && value > predicate.value;
    case 'less_than':
      return isComparable(value) && value < predicate.value;
    case 'equals':
      return value === predicate.value;
    case 'in_set':
      return predicate.values.includes(value);
    case 'not_in_set':
      return !predicate.values.includes(value);
  }
}

function findFalse(predicates: Predicate[], values: Map<string, AttributeValue>): Predicate | undefined {
  return predicates.find((predicate) => {
    const value = values.get(predicate.attribute);
    return value !== undefined && !holds(predicate, value);
  });
}

/** A text is signed as its hash, which has no order. A statement about its order is neither true nor false. */
function requireComparable(predicates: Predicate[], values: Map<string, AttributeValue>): void {
  for (const { type, attribute } of predicates) {
    if ((type === 'greater_than' || type === 'less_than') && !isComparable(values.get(attribute) ?? ''))
      refuse('malformed', `The attribute "${attribute}" cannot be used with ${type}. ${INTEGERS_ONLY}`);
  }
}

function requireNames(names: string[], reveal: string[], predicates: Predicate[]): void {
  const missing = [...reveal, ...predicates.map((p) => p.attribute)].find((name) => !names.includes(name));
  if (missing) refuse('malformed', `The credential has no attribute "${missing}".`);
}

function layOut(
  dock: Dock,
  attributes: Attributes,
): { names: string[]; messages: Uint8Array[]; params: object } {
  const names = Object.keys(attributes).sort();
  const messages = [...messagesOf(names, new Map(Object.entries(attributes))).values()];
  return { names, messages, params: signatureParams(dock, messages.length) };
}

/** Starts each proof, only so that a wrong challenge gets its own code. The binding is in the proof. */
function audienceTag({ challenge, domain }: Claim): Buffer {
  return hash('sha256', JSON.stringify([challenge, domain]), 'buffer').subarray(0, 8);
}

function publicKeyOf(dock: Dock, privateKey: string): string {
  return encode(dock.bbsPlusGeneratePublicKeyG2(readPrivateKey(privateKey), signatureParams(dock, 1)));
}

function generate(dock: Dock, seed: Uint8Array): BbsKeyPair {
  const privateKey = encode(dock.bbsPlusGenerateSigningKey(seed));
  return { publicKey: publicKeyOf(dock, privateKey), privateKey };
}

function issue(dock: Dock, { privateKey, attributes }: IssueInput): ZkCredential {
  const { messages, params } = layOut(dock, attributes);
  const signature = encode(dock.bbsPlusSignG1(messages, readPrivateKey(privateKey), params, false));
  return {
    version: 'ofage.zk-credential.v1',
    publicKey: publicKeyOf(dock, privateKey),
    attributes,
    signature,
  };
}

function prove(
  dock: Dock,
  { credential, reveal, predicates, challenge, domain }: ProveInput,
): ZkPresentation {
  const { names, messages, params } = layOut(dock, credential.attributes);
  requireNames(names, reveal, predicates);
  const key = readPublicKey(dock, credential.publicKey);
  if (!dock.bbsPlusVerifyG1(messages, decode(credential.signature), key, params, false).verified) {
    refuse('signature_invalid', 'This credential was changed after it was signed. Get a new one.');
  }
  const values = new Map(Object.entries(credential.attributes));
  requireComparable(predicates, values);
  const untrue = findFalse(predicates, values);
  if (untrue) refuse('statement_false', `The ${untrue.type} statement about "${untrue.attribute}" is false.`);

  const revealed = Object.fromEntries([...values].filter(([name]) => reveal.includes(name)));
  const claim = { publicKey: encode(key), names, revealed, predicates, challenge, domain };
  const proof = encode(Buffer.concat([audienceTag(claim), proveClaim(dock, claim, credential)]));
  return { version: 'ofage.zk-presentation.v1', names, revealed, predicates, proof };
}

function fingerprint(predicates: Predicate[]): string {
  const sorted = (items: unknown[]): string[] =>
    [...new Set(items.map((item) => canonicalJson([item])))].sort();
  return sorted(predicates.map((p) => ('values' in p ? { ...p, values: sorted(p.values) } : p))).join();
}

function verify(dock: Dock, input: VerifyInput): ZkVerified {
  const { presentation, challenge, domain } = input;
  const { names, revealed, predicates } = presentation;
  requireNames(names, Object.keys(revealed), predicates);
  if (input.predicates && fingerprint(input.predicates) !== fingerprint(predicates)) {
    refuse('predicate_mismatch', 'This presentation is about other statements than those asked for.');
  }
  const publicKey = encode(readPublicKey(dock, input.publicKey));
  const claim = { publicKey, names, revealed, predicates, challenge, domain };
  const proof = decode(presentation.proof);
  const tag = audienceTag(claim);
  if (!tag.equals(proof.subarray(0, tag.length))) {
    refuse('challenge_mismatch', 'This proof was not made for this challenge and domain. Make a new one.');
  }
  if (findFalse(predicates, knownValues(claim)) || !claimIsProved(dock, claim, proof.subarray(tag.length))) {
    refuse('proof_invalid', "The proof does not hold for these statements under the issuer's key.");
  }
  return { revealed, predicates };
}

export const operations = { generate, publicKeyOf, issue, prove, verify };

export type Operation = keyof typeof operations;
export type InputOf<Name extends Operation> = Parameters<(typeof operations)[Name]>[1];
export type ResultOf<Name extends Operation> = ReturnType<(typeof operations)[Name]>;
