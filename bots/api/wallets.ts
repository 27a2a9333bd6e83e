import { z } from 'zod';
import { isDidKey, resolveDid } from '../../protocol/credentials/did.js';
import { openCredential } from '../../protocol/credentials/read.js';
import { verifyCredential } from '../../protocol/credentials/verify.js';
import { generateKey } from '../../protocol/keys.js';
import {
  addCredential,
  getCredential,
  importWallet,
  MAX_WALLET_BYTES,
  removeCredential,
  type StoredCredential,
  storedId,
  walletFromKey,
  walletSigner,
} from '../../protocol/wallet/index.js';
import { identityOf, identitySchema } from './dids.js';
import { bytes, optionalKey, text, time, token } from './fields.js';
import { givenKeys, privateKeyText, publicKeyText, readPrivateKey } from './keys.js';
import { badRequest, type Route, route } from './route.js';
import { requireWallet, saveNewWallet, withWallet } from './wallet-store.js';

/** Room for the largest export, in base64. */
const MAX_IMPORT_BYTES = MAX_WALLET_BYTES * 1.5;

const access = z.object({ wallet_id: text, passphrase: text });
const oneCredential = access.extend({ credential_id: text });
const made = z.object({ wallet_id: z.string(), did: z.string(), created_at: time });

// An imported wallet may hold any text as a time, and must still be listed.
const storedTime = z.string().optional().meta({ format: 'date-time' });
const storedSchema = z.object({
  id: z.string(),
  type: z.string(),
  issuer_did: z.string(),
  issuer_public_key: z.string().optional(),
  token: z.string(),
  issued_at: storedTime,
  expires_at: storedTime,
  stored_at: storedTime,
});

function storedFields(stored: StoredCredential): z.input<typeof storedSchema> {
  return {
    id: stored.id,
    type: stored.type,
    issuer_did: stored.issuerDid,
    issuer_public_key: typeof stored.issuerPublicKey === 'string' ? stored.issuerPublicKey : undefined,
    token: stored.token,
    issued_at: stored.issuedAt,
    expires_at: stored.expiresAt,
    stored_at: stored.storedAt,
  };
}

export const walletRoutes: Route[] = [
  route('POST /v1/wallets', {
    name: 'CreateWallet',
    summary: 'Create a wallet, around your key or a new one',
    request: z.object({ passphrase: text, private_key_base58: optionalKey, public_key_base58: optionalKey }),
    response: made.extend(identitySchema.shape),
    async handle({ passphrase, private_key_base58, public_key_base58 }, api) {
      const key = private_key_base58 ? readPrivateKey(private_key_base58) : generateKey();
      if (public_key_base58 && public_key_base58 !== publicKeyText(key.publicKey))
        badRequest('public_key_base58 needs the private_key_base58 that it belongs to.');
      const row = await saveNewWallet(api, walletFromKey(key, api.now()), passphrase);
      return { wallet_id: row.id, created_at: row.createdAt.toISOString(), ...identityOf(key.publicKey) };
    },
  }),
  route('POST /v1/wallets/open', {
    name: 'OpenWallet',
    summary: "Read a wallet's keys",
    request: access,
    response: identitySchema.extend({
      wallet_id: z.string(),
      private_key_base58: z.string(),
      credential_count: z.int(),
    }),
    async handle(input, api) {
      const { wallet } = await withWallet(api, input);
      const { key } = walletSigner(wallet);
      return {
        wallet_id: input.wallet_id,
        ...identityOf(key.publicKey),
        private_key_base58: privateKeyText(key),
        credential_count: wallet.credentials.length,
      };
    },
  }),
  route('GET /v1/wallets/{wallet_id}', {
    name: 'GetWalletInfo',
    summary: 'Read what a wallet shows without its passphrase',
    request: access.pick({ wallet_id: true }),
    response: made.extend({ updated_at: time, credential_count: z.int() }),
    async handle({ wallet_id }, { db }) {
      const row = await requireWallet(db, wallet_id);
      return {
        wallet_id,
        did: row.did,
        created_at: row.createdAt.toISOString(),
        updated_at: row.updatedAt.toISOString(),
        credential_count: row.credentialCount,
      };
    },
  }),
  route('DELETE /v1/wallets/{wallet_id}', {
    name: 'DeleteWallet',
    summary: 'Delete a wallet with its key and credentials, for good',
    request: access,
    response: z.object({ success: z.boolean() }),
    async handle(input, api) {
      // Opening it checks the passphrase, and counts a wrong one.
      await withWallet(api, input);
      await api.db.storedWallet.deleteMany({ where: { id: input.wallet_id } });
      return { success: true };
    },
  }),
  route('POST /v1/wallets/{wallet_id}/credentials', {
    name: 'StoreCredential',
    summary: "Check a credential's signature and dates, and store it",
    request: access.extend({
      credential_token: token,
      issuer_public_key_base58: optionalKey,
      issuer_did: z.string().optional(),
      credential_type: z.string().max(200).optional().describe('A label, in place of its own type.'),
    }),
    response: z.object({ credential_id: z.string(), stored_at: storedTime }),
    async handle(input, api) {
      const { issuer } = openCredential(input.credential_token).document;
      if (input.issuer_did && input.issuer_did !== issuer)
        badRequest('issuer_did did not issue this credential.');
      const keysOf = givenKeys([[issuer, input.issuer_public_key_base58]]);
      const credential = await verifyCredential(input.credential_token, { now: api.now(), keysOf });
      const id = storedId(credential);
      const issuerPublicKey = isDidKey(issuer)
        ? publicKeyText(resolveDid(issuer))
        : input.issuer_public_key_base58;
      const labelled = (stored: StoredCredential): StoredCredential =>
        stored.id === id
          ? { ...stored, issuerPublicKey, type: input.credential_type || stored.type }
          : stored;
      const { wallet } = await withWallet(api, input, (before) => {
        const after = addCredential(before, credential, api.now());
        return after === before ? before : { ...after, credentials: after.credentials.map(labelled) };
      });
      return { credential_id: id, stored_at: getCredential(wallet, id).storedAt };
    },
  }),
  route('GET /v1/wallets/{wallet_id}/credentials/{credential_id}', {
    name: 'GetCredential',
    summary: 'Read a stored credential',
    request: oneCredential,
    response: z.object({ credential: storedSchema }),
    handle: async (input, api) => ({
      credential: storedFields(getCredential((await withWallet(api, input)).wallet, input.credential_id)),
    }),
  }),
  route('GET /v1/wallets/{wallet_id}/credentials', {
    name: 'ListCredentials',
    summary: 'List the stored credentials',
    request: access,
    response: z.object({ credentials: z.array(storedSchema) }),
    handle: async (input, api) => ({
      credentials: (await withWallet(api, input)).wallet.credentials.map(storedFields),
    }),
  }),
  route('DELETE /v1/wallets/{wallet_id}/credentials/{credential_id}', {
    name: 'RemoveCredential',
    summary: 'Remove a stored credential',
    request: oneCredential,
    response: z.object({ success: z.boolean() }),
    async handle(input, api) {
      await withWallet(api, input, (wallet) => removeCredential(wallet, input.credential_id, api.now()));
      return { success: true };
    },
  }),
  route('POST /v1/wallets/{wallet_id}/export', {
    name: 'ExportWallet',
    summary: 'Export a wallet, sealed under its passphrase',
    request: access,
    response: z.object({ encrypted_data: z.string() }),
    handle: async (input, api) => ({
      encrypted_data: Buffer.from((await withWallet(api, input)).text).toString('base64'),
    }),
  }),
  route('POST /v1/wallets/import', {
    name: 'ImportWallet',
    summary: 'Import an export or a wallet file as a new wallet',
    maxBytes: MAX_IMPORT_BYTES,
    request: z.object({ encrypted_data: bytes, passphrase: text }),
    response: made,
    async handle({ encrypted_data, passphrase }, api) {
      const wallet = await api.derivations(() => importWallet(encrypted_data.toString(), passphrase));
      const row = await saveNewWallet(api, wallet, passphrase);
      return { wallet_id: row.id, did: row.did, created_at: row.createdAt.toISOString() };
    },
  }),
];
