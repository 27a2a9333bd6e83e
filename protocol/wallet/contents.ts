import { createHash } from 'node:crypto';
import { z } from 'zod';
import { didFromKey, rawPublicKey, rawSeed, signerFor } from '../credentials/did.js';
import type { Credential, Signer } from '../credentials/types.js';
import { type SigningKey, signingKeyFromSeed } from '../keys.js';
import { damaged, refuse } from './errors.js';
import { generatePhrase, keyFromPhrase } from './phrase.js';

/** What a wallet holds, under Veriglob's names. Objects are loose so that a rewrite keeps unknown fields. */

const storedSchema = z.looseObject({
  id: z.string(),
  type: z.string(),
  issuerDid: z.string(),
  /** The credential's text, in any format. */
  token: z.string(),
  issuedAt: z.string().optional(),
  expiresAt: z.string().optional(),
  storedAt: z.string().optional(),
});

const zkSchema = z.record(z.string(), z.unknown());

/** Stops at the first bad item. A schema would describe every one, which can fill the heap. */
function holdsOnly(item: z.ZodType, items: unknown): boolean {
  return (
    typeof items !== 'object' || Object.values(items ?? []).every((each) => item.safeParse(each).success)
  );
}

const walletSchema = z.looseObject({
  did: z.string(),
  createdAt: z.string(),
  updatedAt: z.string(),
  /** In base64. The private key is the seed and then the public key. */
  keys: z.looseObject({ publicKey: z.string(), privateKey: z.base64().length(88) }),
  // Veriglob keeps them by id.
  credentials: z
    .union([z.array(storedSchema), z.record(z.string(), storedSchema)])
    .nullish()
    .transform((stored) => Object.values(stored ?? [])),
  zkCredentials: z.array(zkSchema).default([]),
});

export type StoredCredential = z.infer<typeof storedSchema>;
export type Wallet = z.infer<typeof walletSchema>;

export interface WalletInfo {
  did: string;
  createdAt: string;
  updatedAt: string;
  credentialCount: number;
}

export function seedOf(wallet: Wallet): Buffer {
  return Buffer.from(wallet.keys.privateKey, 'base64').subarray(0, 32);
}

export function walletSigner(wallet: Wallet): Signer {
  return signerFor(signingKeyFromSeed(seedOf(wallet)));
}

export function parseContents(json: unknown): Wallet {
  const { credentials, zkCredentials } = Object(json);
  if (!holdsOnly(storedSchema, credentials) || !holdsOnly(zkSchema, zkCredentials)) damaged();
  const { data: wallet } = walletSchema.safeParse(json);
  return wallet && walletSigner(wallet).id === wallet.did ? wallet : damaged();
}

/** An empty wallet around a key that already exists. */
export function walletFromKey(key: SigningKey, now: Date): Wallet {
  const publicKey = Buffer.from(rawPublicKey(key.publicKey));
  return {
    did: didFromKey(key.publicKey),
    createdAt: now.toISOString(),
    updatedAt: now.toISOString(),
    keys: {
      publicKey: publicKey.toString('base64'),
      privateKey: Buffer.concat([rawSeed(key), publicKey]).toString('base64'),
    },
    credentials: [],
    zkCredentials: [],
  };
}

/** The phrase is stored nowhere, so this is the only chance to show it. */
export async function createWallet(now: Date): Promise<{ wallet: Wallet; phrase: string }> {
  const phrase = generatePhrase();
  return { wallet: walletFromKey(await keyFromPhrase(phrase), now), phrase };
}

export function walletInfo({ did, createdAt, updatedAt, credentials }: Wallet): WalletInfo {
  return { did, createdAt, updatedAt, credentialCount: credentials.length };
}

/** The id that a credential is kept under: its own, or else a hash of its text. */
export function storedId({ id, text }: Pick<Credential, 'id' | 'text'>): string {
  return id || `sha256:${createHash('sha256').update(text).digest('hex').slice(0, 32)}`;
}

/** It verifies nothing. Adding the same credential again changes nothing. */
export function addCredential(wallet: Wallet, credential: Credential, now: Date): Wallet {
  const id = storedId(credential);
  const earlier = wallet.credentials.find((stored) => stored.id === id);
  if (earlier?.token === credential.text) return wallet;
  // Issuers choose ids, so replacing would let one of them wipe out another's credential.
  if (earlier)
    refuse('credential_id_taken', 'The wallet has another credential with this id. Remove it first.');
  const stored: StoredCredential = {
    id,
    type: credential.types.find((type) => type !== 'VerifiableCredential') ?? 'VerifiableCredential',
    issuerDid: credential.issuer,
    token: credential.text,
    issuedAt: credential.issuedAt?.toISOString(),
    expiresAt: credential.expiresAt?.toISOString(),
    storedAt: now.toISOString(),
  };
  return { ...wallet, updatedAt: now.toISOString(), credentials: [...wallet.credentials, stored] };
}

export function getCredential(wallet: Wallet, id: string): StoredCredential {
  return (
    wallet.credentials.find((stored) => stored.id === id) ??
    refuse('credential_not_found', 'The wallet has no credential with that id. List them to see their ids.')
  );
}

export function listCredentials(wallet: Wallet): StoredCredential[] {
  return [...wallet.credentials];
}

export function removeCredential(wallet: Wallet, id: string, now: Date): Wallet {
  const removed = getCredential(wallet, id);
  const credentials = wallet.credentials.filter((stored) => stored !== removed);
  return { ...wallet, updatedAt: now.toISOString(), credentials };
}
