import { Refusal } from '../../../protocol/errors.js';
import type { Wallet } from '../../../protocol/wallet/contents.js';
import { importWallet, updateOpenWallet } from '../../../protocol/wallet/sealed.js';
import { withZk, zkId } from '../../../protocol/wallet/zk.js';
import type { Session } from '../session.js';
import { update } from '../store.js';
import { t } from '../texts/index.js';
import { labelled, note, secret } from '../view/dom.js';
import { Problem } from '../view/problems.js';
import { announce, back, form, show } from '../view/screen.js';

/** Adding a backup's credentials to the wallet that is open. */

/** Ours, Veriglob's, or its unencrypted export. */
export const isBackup = (text: string): boolean =>
  /"(?:ciphertext|privateKey)"\s*:|"ofage\.wallet"/.test(text) && !/"(?:@context|attributes)"/.test(text);

/** The wallet's own key opens its backups, whatever their passphrase was. */
function openOwn(text: string, wallet: Wallet): Wallet {
  try {
    return updateOpenWallet(text, wallet, (same) => same).wallet;
  } catch (error) {
    throw error instanceof Refusal && error.code === 'wallet_damaged' ? new Problem('badOwner') : error;
  }
}

function merged(wallet: Wallet, backup: Wallet): Wallet {
  const now = new Date();
  const held = new Set([...wallet.credentials.map(({ id }) => id), ...wallet.zkCredentials.map(zkId)]);
  const plain = backup.credentials.filter(({ id }) => !held.has(id));
  const start =
    plain.length === 0
      ? wallet
      : { ...wallet, updatedAt: now.toISOString(), credentials: [...wallet.credentials, ...plain] };
  return backup.zkCredentials.reduce<Wallet>(
    (sum, zk) => (held.has(zkId(zk)) ? sum : withZk(sum, zk, now)),
    start,
  );
}

export function mergeScreen(session: Session, text: string): void {
  const own = text.includes('"ofage.wallet"') ? openOwn(text, session.wallet) : undefined;
  const passphrase = secret('current-password');
  async function merge(): Promise<void> {
    const backup = own ?? (await importWallet(text, passphrase.value));
    if (backup.did !== session.wallet.did) throw new Problem('badOwner');
    const { wallet } = await update(session.wallet, (open) => merged(open, backup));
    await session.home();
    const tokens = new Set(wallet.credentials.map(({ token }) => token));
    announce(backup.credentials.every(({ token }) => tokens.has(token)) ? 'added' : 'badId');
  }
  const locked = !own && text.includes('"ciphertext"');
  show(
    t('import'),
    note('mergeHelp'),
    form('add', merge, locked && labelled('passphrase', passphrase)),
    back(session.home),
  );
}
