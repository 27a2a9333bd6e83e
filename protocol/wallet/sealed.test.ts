import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { readShared, sharedDir } from '../../bots/lab/e2e/support/shared.js';
import type { Credential } from '../credentials/types.js';
import {
  addCredential,
  createWallet,
  getCredential,
  importWallet,
  listCredentials,
  MAX_WALLET_BYTES,
  openWallet,
  recoverWallet,
  removeCredential,
  sealWallet,
  updateWallet,
} from './index.js';
import { cleanPhrase } from './phrase.js';

const now = new Date('2026-10-01T09:00:00Z');
const passphrase = 'correct horse battery';
const phrase = 'legal winner thank year wave sausage worth useful legal winner thank yellow';
// Written by the first release. Never write it again: it proves that old wallets still open.
const fixture = readFileSync(new URL('fixtures/v1.wallet', import.meta.url), 'utf8');

const credential = (id: string | undefined, text = `token of ${id}`): Credential => ({
  kind: 'credential',
  format: 'paseto',
  text,
  id,
  issuer: 'did:example:club',
  types: ['VerifiableCredential', 'MembershipCredential'],
  subject: {},
});

test('a version 1 wallet opens with its passphrase, or with its phrase', async () => {
  const wallet = await openWallet(`\uFEFF${fixture}`, passphrase);
  expect(wallet.credentials).toMatchObject([{ id: 'urn:example:1', type: 'MembershipCredential' }]);
  expect(await recoverWallet(phrase, now, fixture)).toEqual(wallet);
  expect(await recoverWallet(phrase, now)).toMatchObject({ did: wallet.did, credentials: [] });
});

test('a new wallet shows nothing in the clear, and belongs to its own phrase only', async () => {
  const created = await createWallet(now);
  const text = await sealWallet(created.wallet, 'crème brûlée'.normalize('NFD'));
  expect(text).not.toContain(created.wallet.did);
  expect(await openWallet(text, 'crème brûlée'.normalize('NFC'))).toEqual(created.wallet);
  expect(await recoverWallet(created.phrase, now)).toEqual(created.wallet);
  await expect(recoverWallet(phrase, now, text)).rejects.toMatchObject({ code: 'phrase_mismatch' });
  await expect(sealWallet(created.wallet, 'short')).rejects.toMatchObject({ code: 'passphrase_too_short' });
});

test('credentials are added once, found and removed, and never replaced', async () => {
  let wallet = await recoverWallet(phrase, now);
  for (const id of ['a', 'a', '__proto__', undefined, undefined])
    wallet = addCredential(wallet, credential(id), now);
  wallet = await openWallet(await sealWallet(wallet, passphrase), passphrase);
  expect(listCredentials(wallet).map(({ id }) => id)).toEqual([
    'a',
    '__proto__',
    expect.stringMatching(/^sha256:/),
  ]);
  expect(getCredential(wallet, 'a').token).toBe('token of a');
  expect(() => addCredential(wallet, credential('a', 'other'), now)).toThrow(
    expect.objectContaining({ code: 'credential_id_taken' }),
  );
  expect(() => getCredential(removeCredential(wallet, 'a', now), 'a')).toThrow(
    expect.objectContaining({ code: 'credential_not_found' }),
  );
});

test('a rewrite keeps what it does not know', async () => {
  const { text } = await updateWallet(fixture, passphrase, (wallet) =>
    addCredential(wallet, credential('b'), now),
  );
  expect(await openWallet(text, passphrase)).toMatchObject({
    later: { kept: true },
    credentials: [{ label: 'club' }, { id: 'b' }],
    zkCredentials: [{ opaque: [1] }],
  });
});

const sealed = JSON.parse(fixture);
const changed = (change: object) => JSON.stringify({ ...sealed, ...change });
test.each([
  ['a wrong passphrase', fixture, 'passphrase_wrong', 'another one'],
  ['an empty file', '', 'wallet_damaged', passphrase],
  ['a cut file', fixture.slice(0, -40), 'wallet_damaged', passphrase],
  ['other JSON', 'null', 'wallet_damaged', passphrase],
  ['changed contents', changed({ contents: sealed.seed }), 'wallet_damaged', passphrase],
  [
    'a short tag',
    changed({ contents: { ...sealed.contents, ciphertext: 'AAAA' } }),
    'wallet_damaged',
    passphrase,
  ],
  ['a huge N', changed({ kdf: { ...sealed.kdf, N: 2 ** 24 } }), 'wallet_damaged', passphrase],
  ['a huge p', changed({ kdf: { ...sealed.kdf, p: 1000 } }), 'wallet_damaged', passphrase],
  ['a later version', changed({ version: 2 }), 'wallet_version_unsupported', passphrase],
  ['a huge file', ' '.repeat(MAX_WALLET_BYTES + 1), 'wallet_too_large', passphrase],
])('%s is refused', async (_name, text, code, given) => {
  await expect(openWallet(text, given)).rejects.toMatchObject({ code });
});

test('a phrase is read as it was written down, and its checksum is checked', () => {
  const numbered = phrase.split(' ').map((word, index) => `${index + 1}. ${word.toUpperCase()}`);
  expect(cleanPhrase(numbered.join('\r\n'))).toBe(phrase);
  expect(() => cleanPhrase(phrase.replace('yellow', 'year'))).toThrow(
    expect.objectContaining({ code: 'phrase_invalid' }),
  );
  expect(() => cleanPhrase(phrase.replace('thank', 'thnak'))).toThrow(/^Word 3 (?!.*thnak)/);
});

describe.skipIf(!sharedDir)('shared vectors', () => {
  test('every English BIP39 phrase is accepted', () => {
    const { english } = readShared<{ english: string[][] }>('vectors/bip39/vectors.json');
    expect(english).toHaveLength(24);
    for (const [, words] of english) expect(cleanPhrase(words!)).toBe(words);
  });

  test("Veriglob's wallet and export open, and its phrase gives the same DID", async () => {
    const { holder } = readShared<any>('vectors/veriglob/tokens.json');
    const plain = readShared<any>('vectors/veriglob/wallet-export.json');
    const text = JSON.stringify(readShared('vectors/veriglob/wallet.json'));
    const expected = { ...plain, credentials: Object.values(plain.credentials), zkCredentials: [] };
    expect((await recoverWallet(holder.mnemonic, now)).did).toBe(holder.did);
    expect(await openWallet(text, holder.mnemonic)).toEqual(expected);
    for (const backup of [text, JSON.stringify(plain)]) {
      expect(await importWallet(backup, holder.mnemonic)).toEqual(expected);
      expect(await recoverWallet(holder.mnemonic, now, backup)).toEqual(expected);
      await expect(recoverWallet(phrase, now, backup)).rejects.toMatchObject({ code: 'phrase_mismatch' });
    }
    await expect(openWallet(text, 'another one')).rejects.toMatchObject({ code: 'passphrase_wrong' });
    const updated = await updateWallet(text, holder.mnemonic, (wallet) =>
      addCredential(wallet, credential('b'), now),
    );
    expect(JSON.parse(updated.text)).toMatchObject({ version: 1, kdf: { name: 'scrypt' } });
    expect((await openWallet(updated.text, holder.mnemonic)).credentials).toHaveLength(5);
  });
});
