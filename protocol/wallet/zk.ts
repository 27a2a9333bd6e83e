import { canonicalJson, sha256 } from '../signature.js';
import {
  type AgeCredential,
  type AgeProofRequest,
  ageCredentialSchema,
  disclosedBy,
  readAs,
} from '../zk/age-proof.js';
import { createZkPresentation, verifyZkPresentation, zkCredentialSchema } from '../zk/index.js';
import type { Wallet } from './contents.js';

/** Zero-knowledge credentials in the wallet. */

type Stored = Wallet['zkCredentials'][number];

export function zkId(stored: Stored): string {
  return `zk:${sha256(canonicalJson(stored)).slice(0, 16)}`;
}

export function findZk(wallet: Wallet, id: string): Stored | undefined {
  return wallet.zkCredentials.find((stored) => zkId(stored) === id);
}

/** The zero-knowledge credential in `text`, once its signature holds. Undefined for any other kind. */
export async function verifiedZkCredential(text: string): Promise<Stored | undefined> {
  const forAge = readAs(ageCredentialSchema, text);
  const credential = forAge?.credential ?? readAs(zkCredentialSchema, text);
  if (!credential) return undefined;
  const check = { challenge: 'wallet', domain: 'wallet' };
  const presentation = await createZkPresentation({ credential, reveal: [], predicates: [], ...check });
  await verifyZkPresentation({
    presentation,
    publicKey: forAge?.key.publicKey ?? credential.publicKey,
    ...check,
  });
  return forAge ?? credential;
}

export function withoutZk(wallet: Wallet, id: string, now: Date): Wallet {
  return {
    ...wallet,
    updatedAt: now.toISOString(),
    zkCredentials: wallet.zkCredentials.filter((stored) => zkId(stored) !== id),
  };
}

export function withZk(wallet: Wallet, stored: Stored, now: Date): Wallet {
  const others = withoutZk(wallet, zkId(stored), now);
  return { ...others, zkCredentials: [...others.zkCredentials, stored] };
}

/** The current age credentials that `request` takes, each with what its proof would show. */
export function ageCredentialsFor(
  { zkCredentials }: Wallet,
  { providers }: AgeProofRequest,
  now: Date,
): { id: string; label: string; data: AgeCredential; disclosed: Record<string, string> }[] {
  return zkCredentials.flatMap((stored) => {
    const { data } = ageCredentialSchema.safeParse(stored);
    if (!data || !providers.includes(data.key.providerDomain)) return [];
    const disclosed = { provider: data.key.providerDomain, ...disclosedBy(data) };
    return new Date(disclosed.expires) > now
      ? [{ id: zkId(stored), label: Object.values(disclosed).join(' '), data, disclosed }]
      : [];
  });
}
