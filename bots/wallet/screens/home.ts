import type { Wallet } from '../../../protocol/wallet/contents.js';
import { type Item, itemsIn } from '../items.js';
import type { Session } from '../session.js';
import { update } from '../store.js';
import { t } from '../texts/index.js';
import { facts, h, mustTick, note, plain, warning } from '../view/dom.js';
import { announce, back, button, card, copyButton, form, show, toCopy } from '../view/screen.js';
import { backUp } from './backup.js';
import { takeScreen } from './take.js';

/** The list of credentials, and one credential before and after it is added. */

const useOf = ({ pass }: Item): Node[] => (pass ? [note('passHelp'), ...toCopy('agePass', pass)] : []);

export function offerScreen(
  session: Session,
  item: Item,
  add: (wallet: Wallet) => Wallet,
  cautions: string[],
): void {
  async function keep(): Promise<void> {
    await update(session.wallet, add);
    await session.home();
    announce('added');
  }
  show(
    item.title,
    ...useOf(item),
    ...cautions.map(warning),
    facts(item.facts),
    button('add', keep, item.pass ? '' : 'primary'),
    back(session.home),
  );
}

function removeScreen(session: Session, item: Item): void {
  async function remove(): Promise<void> {
    await update(session.wallet, item.remove);
    await session.home();
  }
  show(
    item.title,
    h('p', {}, item.summary),
    form('remove', remove, mustTick('eraseSure')),
    back(session.home),
  );
}

function itemScreen(session: Session, item: Item): void {
  show(
    item.title,
    ...useOf(item),
    facts(item.facts),
    button('remove', () => removeScreen(session, item), 'danger'),
    back(session.home),
  );
}

function lifeOf({ expiresAt }: Item): string {
  if (!expiresAt) return '';
  return expiresAt < new Date() ? t('expired') : `${t('expires')} ${plain(expiresAt)}`;
}

export async function homeScreen(session: Session): Promise<void> {
  const { wallet, backedUp } = await update(session.wallet);
  const cards = itemsIn(wallet).map((item) =>
    card(item.title, [item.summary, lifeOf(item)], () => itemScreen(session, item)),
  );
  show(
    t('title'),
    !backedUp && warning(t('noBackup')),
    button('take', () => takeScreen(session), 'primary'),
    ...(cards.length > 0 ? cards : [note('nothingYet')]),
    facts([[t('did'), wallet.did]]),
    copyButton('copyDid', wallet.did),
    button('backUp', () => backUp(session.home)),
    button('lock', session.lock),
  );
}
