import type { Credential } from '../../../protocol/credentials/types.js';
import { verifyCredential } from '../../../protocol/credentials/verify.js';
import {
  addCredential,
  createWallet,
  getCredential,
  importWallet,
  listCredentials,
  MAX_WALLET_BYTES,
  recoverWallet,
  removeCredential,
  sealWallet,
  storedId,
  type Wallet,
  walletInfo,
} from '../../../protocol/wallet/index.js';
import { findZk, verifiedZkCredential, withoutZk, withZk, zkId } from '../../../protocol/wallet/zk.js';
import { tell } from '../command.js';
import { changeWallet } from './change-wallet.js';
import { checkNew, readText } from './files.js';
import { fieldLines, give, report, rowLines, shown } from './output.js';
import {
  asking,
  askPassphrase,
  passphraseFor,
  unlock,
  type WalletOptions,
  walletAt,
  walletPath,
} from './unlock.js';
import { type KeyOptions, verifyOptions } from './verify.js';
import { listZk } from './wallet-zk.js';

function reportWallet(options: WalletOptions, wallet: Wallet, more: object = {}): void {
  const result = { file: walletPath(options), ...walletInfo(wallet), ...more };
  report(options, result, fieldLines(result));
}

export async function create(options: WalletOptions): Promise<void> {
  checkNew(walletPath(options), 'wallet_exists');
  const passphrase = await askPassphrase(options, { isNew: true });
  const { wallet, phrase } = await createWallet(options.at ?? new Date());
  await walletAt(options).create(wallet, passphrase);
  reportWallet(options, wallet, { phrase });
  tell(
    'Write the recovery phrase down and keep it secret. It is not shown again, and it opens every backup.',
  );
}

export async function info(options: WalletOptions): Promise<void> {
  reportWallet(options, await unlock(options));
}

function warnIfForeign({ subjectId }: Credential, { did }: Wallet): void {
  if (subjectId !== did) tell("Its subject is not this wallet's DID, so `wallet present` will not offer it.");
}

export async function add(file: string, options: WalletOptions & KeyOptions): Promise<void> {
  const checks = await verifyOptions(options);
  const text = await readText(file);
  const zk = await verifiedZkCredential(text);
  if (zk) {
    await changeWallet(options, (before) => withZk(before, zk, checks.now));
    return report(options, { id: zkId(zk) }, zkId(zk));
  }
  const credential = await verifyCredential(text, checks);
  const wallet = await changeWallet(options, (before) => addCredential(before, credential, checks.now));
  const { token, ...stored } = getCredential(wallet, storedId(credential));
  warnIfForeign(credential, wallet);
  report(options, stored, shown(stored.id));
}

export async function get(id: string, options: WalletOptions & { out?: string }): Promise<void> {
  const wallet = await unlock(options);
  const zk = findZk(wallet, id);
  if (zk) return give(options, zk, JSON.stringify(zk));
  const stored = getCredential(wallet, id);
  await give(options, stored, stored.token);
}

export async function list(options: WalletOptions): Promise<void> {
  const wallet = await unlock(options);
  const credentials = [...listCredentials(wallet).map(({ token, ...stored }) => stored), ...listZk(wallet)];
  const rows = credentials.map(({ id, type, issuerDid, expiresAt }) => [
    id,
    type,
    issuerDid,
    expiresAt ?? 'no expiry',
  ]);
  report(options, { credentials }, rowLines(rows, 'The wallet holds no credentials.'));
}

export async function remove(id: string, options: WalletOptions): Promise<void> {
  await changeWallet(options, (wallet) =>
    (findZk(wallet, id) ? withoutZk : removeCredential)(wallet, id, options.at ?? new Date()),
  );
  report(options, { removed: id }, `Removed ${shown(id)}.`);
}

export async function exportBackup(options: WalletOptions & { out?: string }): Promise<void> {
  checkNew(options.out);
  const passphrase = await askPassphrase(options);
  const backup = (await sealWallet(await walletAt(options).open(passphrase), passphrase)).trim();
  // The backup is JSON itself, so that `--json > FILE` writes one too.
  await give(options, JSON.parse(backup), backup);
}

export async function importBackup(file: string, options: WalletOptions): Promise<void> {
  checkNew(walletPath(options), 'wallet_exists');
  const backup = await readText(file, MAX_WALLET_BYTES);
  const passphrase = await askPassphrase(options);
  const wallet = await importWallet(backup, passphrase);
  await walletAt(options).create(wallet, passphrase);
  reportWallet(options, wallet);
}

export async function recover(
  options: WalletOptions & { backup?: string; phraseFile?: string },
): Promise<void> {
  checkNew(walletPath(options), 'wallet_exists');
  const backup = options.backup === undefined ? undefined : await readText(options.backup, MAX_WALLET_BYTES);
  await asking(async (prompter) => {
    const phrase = options.phraseFile
      ? await readText(options.phraseFile)
      : await prompter.ask('Recovery phrase:', { secret: true });
    const wallet = await recoverWallet(phrase, options.at ?? new Date(), backup);
    await walletAt(options).create(wallet, await passphraseFor(options, prompter, { isNew: true }));
    reportWallet(options, wallet);
  });
}
