import { z } from 'zod';
import type { Wallet } from '../../protocol/wallet/contents.js';
import { damaged } from '../../protocol/wallet/errors.js';
import { updateOpenWallet } from '../../protocol/wallet/sealed.js';
import { Problem } from './view/problems.js';

/** What the device keeps: the text of a wallet file, and whether that very text has been backed up. */

const keptSchema = z.object({ text: z.string(), backedUp: z.boolean() });
export type Kept = z.infer<typeof keptSchema>;

const NAME = 'ofage-wallet';

function openDatabase(): Promise<IDBDatabase> {
  return new Promise((resolve, reject) => {
    const request = indexedDB.open(NAME);
    request.onupgradeneeded = () => request.result.createObjectStore(NAME);
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
}

/** Reads and writes in one transaction, so that two tabs cannot undo each other's changes. */
export async function transact(change: (kept?: Kept) => Kept | undefined): Promise<Kept | undefined> {
  const database = await openDatabase();
  return new Promise<Kept | undefined>((resolve, reject) => {
    const transaction = database.transaction(NAME, 'readwrite', { durability: 'strict' });
    const store = transaction.objectStore(NAME);
    const read = store.get(NAME);
    transaction.onabort = () => reject(transaction.error);
    read.onsuccess = () => {
      try {
        const before = read.result && (keptSchema.safeParse(read.result).data ?? damaged());
        const after = change(before);
        if (!after) store.delete(NAME);
        else if (after !== before) store.put(after, NAME);
        transaction.oncomplete = () => resolve(after);
      } catch (error) {
        reject(error);
      }
    };
  }).finally(() => database.close());
}

export const load = (): Promise<Kept | undefined> => transact((kept) => kept);

/** Refuses if another tab has put something else there since `expected` was read. */
export async function replace(expected: Kept | undefined, next: Kept | undefined): Promise<void> {
  await transact((kept) => {
    if (kept?.text !== expected?.text) throw new Problem('badOther');
    return next;
  });
  // Asks the browser not to evict it. It may say no, which is what the backup warning is for.
  if (next) void navigator.storage?.persist?.();
}

/** Applies `change` to the wallet as it is stored now. `open` supplies the key. */
export async function update(
  open: Wallet,
  change: (wallet: Wallet) => Wallet = (same) => same,
): Promise<{ wallet: Wallet; backedUp: boolean }> {
  let wallet = open;
  const after = await transact((kept) => {
    if (!kept) throw new Problem('badOther');
    const updated = updateOpenWallet(kept.text, open, change);
    wallet = updated.wallet;
    return updated.text === kept.text ? kept : { text: updated.text, backedUp: false };
  });
  return { wallet, backedUp: after?.backedUp ?? false };
}
