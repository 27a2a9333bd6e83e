import { z } from 'zod';
import { isOversized } from '../json-size.js';
import {
  boxSchema,
  contentsKey,
  decrypt,
  encrypt,
  kdfSchema,
  newKdf,
  passphraseKey,
  veriglobKey,
} from './cipher.js';
import { parseContents, seedOf, type Wallet, walletFromKey } from './contents.js';
import { damaged, refuse } from './errors.js';
import { cleanPhrase, keyFromPhrase } from './phrase.js';

/**
 * A wallet as encrypted text, wherever that is kept. The passphrase encrypts the seed, and the seed the
 * contents, so the recovery phrase opens any copy after the passphrase is forgotten.
 */

export const MAX_WALLET_BYTES = 8 * 1024 * 1024;
/** Far more than 8 MiB of real credentials come to. */
const JSON_LIMITS = { values: 250_000, depth: 64 };
const MIN_PASSPHRASE = 8;
const FORMAT = 'ofage.wallet';

const sealedSchema = z.object({
  format: z.literal(FORMAT),
  version: z.literal(1),
  kdf: kdfSchema,
  seed: boxSchema,
  contents: boxSchema,
});
const laterSchema = z.object({ format: z.literal(FORMAT), version: z.int().min(2) });
const veriglobSchema = boxSchema.extend({ salt: z.base64().max(88) });

type Sealed = z.infer<typeof sealedSchema>;
type Header = Omit<Sealed, 'contents'>;
/** Ours, Veriglob's, or Veriglob's unencrypted export. */
type Stored = Sealed | z.infer<typeof veriglobSchema> | { plain: Wallet };

function parseJson(text: string): unknown {
  if (isOversized(text, JSON_LIMITS)) damaged();
  try {
    return JSON.parse(text.trim());
  } catch {
    return damaged();
  }
}

export function checkSize(bytes: number): void {
  if (bytes > MAX_WALLET_BYTES)
    refuse('wallet_too_large', 'A wallet holds at most 8 MiB. Check the file, or remove some credentials.');
}

function parseStored(text: string): Stored {
  checkSize(text.length);
  const json = parseJson(text);
  if (laterSchema.safeParse(json).success)
    refuse(
      'wallet_version_unsupported',
      'A later release of ofage wrote this wallet. Update ofage to open it.',
    );
  return z.union([sealedSchema, veriglobSchema]).safeParse(json).data ?? { plain: parseContents(json) };
}

function contentsOf(bytes: Buffer): Wallet {
  return parseContents(parseJson(bytes.toString()));
}

function wrongPassphrase(): never {
  return refuse(
    'passphrase_wrong',
    'The passphrase is wrong, or the wallet is damaged. Try again, or recover it with its recovery phrase.',
  );
}

async function unlock(stored: Stored, passphrase: string): Promise<Wallet> {
  if ('plain' in stored)
    refuse('wallet_damaged', 'This is an unencrypted export, not a wallet. Import it first.');
  if ('salt' in stored)
    return contentsOf(decrypt(await veriglobKey(passphrase, stored.salt), stored) ?? wrongPassphrase());
  const seed = decrypt(await passphraseKey(passphrase, stored.kdf), stored.seed) ?? wrongPassphrase();
  return contentsOf(decrypt(contentsKey(seed), stored.contents) ?? damaged());
}

async function newHeader(wallet: Wallet, passphrase: string): Promise<Header> {
  const kdf = newKdf();
  return {
    format: FORMAT,
    version: 1,
    kdf,
    seed: encrypt(await passphraseKey(passphrase, kdf), seedOf(wallet)),
  };
}

function sealUnder(header: Header, wallet: Wallet): string {
  // Parsed first, so that nothing is written that would not open.
  const json = JSON.stringify(parseContents(wallet));
  if (isOversized(json, JSON_LIMITS))
    refuse('wallet_too_large', 'The wallet is full. Remove some credentials.');
  const plain = Buffer.from(json);
  const text = `${JSON.stringify({ ...header, contents: encrypt(contentsKey(seedOf(wallet)), plain) })}\n`;
  checkSize(text.length);
  return text;
}

/** The text of a new wallet, or of an export. */
export async function sealWallet(wallet: Wallet, passphrase: string): Promise<string> {
  if ([...passphrase.trim()].length < MIN_PASSPHRASE)
    refuse('passphrase_too_short', `Choose a passphrase of at least ${MIN_PASSPHRASE} characters.`);
  return sealUnder(await newHeader(wallet, passphrase), wallet);
}

export async function openWallet(text: string, passphrase: string): Promise<Wallet> {
  return unlock(parseStored(text), passphrase);
}

/** Like `openWallet`, but also takes Veriglob's unencrypted export. */
export async function importWallet(backup: string, passphrase: string): Promise<Wallet> {
  const stored = parseStored(backup);
  return 'plain' in stored ? stored.plain : unlock(stored, passphrase);
}

/** Opens, changes and seals again, in our format. `text` is the same if `change` returns its argument. */
export async function updateWallet(
  text: string,
  passphrase: string,
  change: (wallet: Wallet) => Wallet,
): Promise<{ text: string; wallet: Wallet }> {
  const stored = parseStored(text);
  const before = await unlock(stored, passphrase);
  const wallet = change(before);
  if (wallet === before) return { text, wallet };
  const keepsHeader = 'kdf' in stored && wallet.did === before.did;
  return { text: sealUnder(keepsHeader ? stored : await newHeader(wallet, passphrase), wallet), wallet };
}

/** Like `updateWallet`, for a program that holds the wallet open and so need not keep the passphrase. */
export function updateOpenWallet(
  text: string,
  open: Wallet,
  change: (wallet: Wallet) => Wallet,
): { text: string; wallet: Wallet } {
  const stored = parseStored(text);
  if (!('kdf' in stored)) damaged();
  const before = contentsOf(decrypt(contentsKey(seedOf(open)), stored.contents) ?? damaged());
  const wallet = change(before);
  return { text: wallet === before ? text : sealUnder(stored, wallet), wallet };
}

async function openWithPhrase(stored: Stored, phrase: string, seed: Buffer): Promise<Wallet | undefined> {
  if ('plain' in stored) return stored.plain;
  // Veriglob's apps use the phrase as the passphrase.
  const bytes =
    'salt' in stored
      ? decrypt(await veriglobKey(cleanPhrase(phrase), stored.salt), stored)
      : decrypt(contentsKey(seed), stored.contents);
  return bytes && contentsOf(bytes);
}

/** The phrase brings back the DID. A backup, which is any export or copy, brings back the credentials too. */
export async function recoverWallet(phrase: string, now: Date, backup?: string): Promise<Wallet> {
  const empty = walletFromKey(await keyFromPhrase(phrase), now);
  if (backup === undefined) return empty;
  const wallet = await openWithPhrase(parseStored(backup), phrase, seedOf(empty));
  if (wallet?.did === empty.did) return wallet;
  return refuse(
    'phrase_mismatch',
    'The backup belongs to another recovery phrase, or is damaged. Check both, or import it with its passphrase.',
  );
}
