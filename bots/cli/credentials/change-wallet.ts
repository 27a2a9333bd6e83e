import { hash } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { Refusal } from '../../../protocol/errors.js';
import { errnoOf } from '../../../protocol/wallet/atomic-file.js';
import type { Wallet } from '../../../protocol/wallet/index.js';
import { decodeText } from '../../runtime/text-file.js';
import { tell } from '../command.js';
import { objectIn } from './files.js';
import { askPassphrase, type WalletOptions, walletAt, walletPath } from './unlock.js';

/** Copies the file if it is Veriglob's, and returns where. Named by its contents, so it replaces no other copy. */
function keepOriginal(path: string): string | undefined {
  const bytes = readFileSync(path);
  if (objectIn(decodeText(bytes))?.format !== undefined) return undefined;
  const copy = `${path}.veriglob-${hash('sha256', bytes).slice(0, 8)}`;
  try {
    writeFileSync(copy, bytes, { mode: 0o600, flush: true });
  } catch (error) {
    throw new Refusal(
      'file_unwritable',
      `${copy} cannot be written (${errnoOf(error)}), so the Veriglob wallet was left alone. Check its folder.`,
    );
  }
  return copy;
}

/** Any change writes our format, which Veriglob cannot open. */
export async function changeWallet(
  options: WalletOptions,
  change: (wallet: Wallet) => Wallet,
): Promise<Wallet> {
  const path = walletPath(options);
  let copy: string | undefined;
  const wallet = await walletAt(options).update(await askPassphrase(options), (before) => {
    const after = change(before);
    if (after !== before) copy = keepOriginal(path);
    return after;
  });
  if (copy)
    tell(
      `${path} is now in ofage's format, which Veriglob cannot open. The original, without this change, is kept as ${copy}.`,
    );
  return wallet;
}
