import { homedir } from 'node:os';
import { join } from 'node:path';
import { Refusal } from '../../../protocol/errors.js';
import { type Wallet, type WalletFile, walletFile } from '../../../protocol/wallet/index.js';
import { decodeText } from '../../runtime/text-file.js';
import type { Timed } from '../command.js';
import { type Prompter, withPrompter } from '../prompt.js';
import { readUnicode, stdinWasRead } from './files.js';

export interface WalletOptions extends Timed {
  wallet?: string;
  passphraseFile?: string;
}

export function walletPath({ wallet }: WalletOptions): string {
  return wallet ?? join(homedir(), '.ofage', 'wallet.json');
}

export function walletAt(options: WalletOptions): WalletFile {
  return walletFile(walletPath(options), decodeText);
}

/** Once standard input has been read as a file, there is nobody to ask. */
export function asking<T>(work: (prompter: Prompter) => Promise<T>): Promise<T> {
  return withPrompter((prompter) =>
    work({
      ...prompter,
      ask: async (...question) => (stdinWasRead() ? '' : prompter.ask(...question)),
      confirm: async (question) => !stdinWasRead() && prompter.confirm(question),
    }),
  );
}

/** Read from the real environment and not `.env`, whose values lose their quotes and spaces. */
export async function passphraseFor(
  options: WalletOptions,
  { ask }: Prompter,
  { isNew = false } = {},
): Promise<string> {
  const given = options.passphraseFile
    ? (await readUnicode(options.passphraseFile)).split(/[\r\n]/)[0]
    : process.env.WALLET_PASSPHRASE;
  const passphrase = given || (await ask(isNew ? 'New passphrase:' : 'Passphrase:', { secret: true }));
  if (!passphrase)
    throw new Refusal(
      'passphrase_missing',
      'Type the passphrase, or give it in WALLET_PASSPHRASE or with --passphrase-file.',
    );
  if (isNew && !given && process.stdin.isTTY && passphrase !== (await ask('Once more:', { secret: true })))
    throw new Refusal('passphrase_mismatch', 'The two passphrases differ. Nothing was written; try again.');
  return passphrase;
}

export function askPassphrase(options: WalletOptions, kind?: { isNew: boolean }): Promise<string> {
  return asking((prompter) => passphraseFor(options, prompter, kind));
}

export async function unlock(options: WalletOptions): Promise<Wallet> {
  return walletAt(options).open(await askPassphrase(options));
}
