import { load, transact } from '../store.js';
import { t } from '../texts/index.js';
import { note, warning } from '../view/dom.js';
import { Problem } from '../view/problems.js';
import { type Action, back, button, download, show, toCopy } from '../view/screen.js';

/** What is stored is already a wallet file, so a backup needs no passphrase. `then` leads back. */
export async function backUp(then: Action): Promise<void> {
  const saved = await load();
  if (!saved) throw new Problem('badOther');
  download(`ofage-wallet-${new Date().toISOString().slice(0, 10)}.json`, saved.text);
  // A page cannot tell whether a download was saved, so only their word ends the warning.
  const confirm = async (): Promise<void> => {
    await transact((kept) => (kept?.text === saved.text ? { ...kept, backedUp: true } : kept));
    await then();
  };
  show(
    t('backUp'),
    warning(t('backedUp')),
    button('haveBackup', confirm, 'primary'),
    note('noDownload'),
    ...toCopy('backupFile', saved.text, 'copy', ''),
    back(then),
  );
}
