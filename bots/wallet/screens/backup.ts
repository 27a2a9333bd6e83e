import { load, transact } from '../store.js';
import { Problem } from '../view/problems.js';
import { announce, download } from '../view/screen.js';

/** What is stored is already a wallet file, so a backup needs no passphrase. */
export async function backUp(): Promise<void> {
  const saved = await load();
  if (!saved) throw new Problem('badOther');
  download(`ofage-wallet-${new Date().toISOString().slice(0, 10)}.json`, saved.text);
  await transact((kept) => (kept?.text === saved.text ? { ...kept, backedUp: true } : kept));
  announce('backedUp');
}
