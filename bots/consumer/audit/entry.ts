import type { PublicKey, SigningKey } from '../../../protocol/keys.js';
import { canonicalJson, findSigner, sha256, signJson } from '../../../protocol/signature.js';

/** The format of an audit entry. Old entries must verify for good, so this only ever gains kinds. */

export type AuditKind =
  'gate' | 'answered' | 'admitted' | 'ended' | 'revoked' | 'lifted' | 'taken' | 'restored';

/** A provider's token, with the key that it was checked against. */
export type Proof = { token: string; key: string; keySource: 'dns' | 'pinned' };

export type Details = Record<string, string | number | boolean | null | string[] | Proof>;

interface EntryBody {
  communityId: string;
  seq: number;
  at: Date;
  kind: string;
  member: string | null;
  details: unknown;
  /** The hash of the entry before, or empty for the first. */
  previous: string;
}

export function hashEntry({ communityId, seq, at, kind, member, details, previous }: EntryBody): string {
  return sha256(canonicalJson({ communityId, seq, at: at.toISOString(), kind, member, details, previous }));
}

/** What the consumer signs. The version keeps it from passing as any other signed thing. */
function entryClaim(hash: string): object {
  return { version: 'ofage.audit.v1', hash };
}

export function sealEntry<Body extends EntryBody>(
  body: Body,
  key: SigningKey,
): Body & { hash: string; signature: string } {
  const hash = hashEntry(body);
  return { ...body, hash, signature: signJson(entryClaim(hash), key) };
}

export function isSignedBy(
  { hash, signature }: { hash: string; signature: string },
  keys: readonly PublicKey[],
): boolean {
  return findSigner({ ...entryClaim(hash), signature }, keys) !== undefined;
}
