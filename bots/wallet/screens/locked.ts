import { pastedPart } from '../../../protocol/credentials/pasted.js';
import { createWallet, type Wallet } from '../../../protocol/wallet/contents.js';
import {
  importWallet,
  MAX_WALLET_BYTES,
  openWallet,
  recoverWallet,
  sealWallet,
} from '../../../protocol/wallet/sealed.js';
import { readText } from '../files.js';
import { type Kept, load, replace } from '../store.js';
import { t } from '../texts/index.js';
import { h, labelled, mustTick, note, secret, textBox, warning } from '../view/dom.js';
import { Problem } from '../view/problems.js';
import { button, form, show, toCopy } from '../view/screen.js';
import { backUp } from './backup.js';

/** The ways in: create, recover, import and unlock. */

type Enter = (wallet: Wallet) => Promise<void>;

const back = (enter: Enter): Node => button('back', () => lockedScreen(enter), 'back');
const whereToKeep = (): Node[] => [warning(t('notInChatApp')), note('safari')];

function newPassphrase(): { fields: Node[]; read(): string } {
  const [first, second] = [secret('new-password'), secret('new-password')];
  return {
    fields: [labelled('newPassphrase', first), labelled('again', second)],
    read() {
      if (first.value !== second.value) throw new Problem('badNew');
      return first.value;
    },
  };
}

async function backupIn({ files }: HTMLInputElement): Promise<string | undefined> {
  return files?.[0] && readText(files[0], MAX_WALLET_BYTES);
}

function createScreen(enter: Enter): void {
  const passphrase = newPassphrase();
  async function showPhrase(): Promise<void> {
    const { wallet, phrase } = await createWallet(new Date());
    const text = await sealWallet(wallet, passphrase.read());
    // Stored only now, so that no wallet exists whose words were never seen.
    async function keep(): Promise<void> {
      await replace(undefined, { text, backedUp: false });
      await enter(wallet);
    }
    const words = h(
      'ol',
      { lang: 'en', dir: 'ltr', translate: false },
      ...phrase.split(' ').map((word) => h('li', {}, word)),
    );
    show(t('phrase'), note('phraseHelp'), words, form('next', keep, mustTick('phraseKept')), back(enter));
  }
  show(
    t('create'),
    ...whereToKeep(),

    form('next', showPhrase, ...passphrase.fields),
    back(enter),
  );
}

/** With a wallet on the device, that one is the backup, and only its passphrase changes. */
function recoverScreen(enter: Enter, kept?: Kept): void {
  const [phrase, file, passphrase] = [
    textBox({ required: true }),
    h('input', { type: 'file' }),
    newPassphrase(),
  ];
  async function recover(): Promise<void> {
    const backup = await backupIn(file);
    const wallet = await recoverWallet(phrase.value, new Date(), kept?.text ?? backup);
    await replace(kept, {
      text: await sealWallet(wallet, passphrase.read()),
      backedUp: backup !== undefined,
    });
    await enter(wallet);
  }
  const fields = [labelled('phrase', phrase), !kept && labelled('backupFile', file), ...passphrase.fields];
  show(
    t('recover'),
    ...(kept ? [] : [...whereToKeep(), note('recoverHelp')]),
    form('next', recover, ...fields),
    back(enter),
  );
}

function importScreen(enter: Enter): void {
  const [file, pasted, passphrase] = [
    h('input', { type: 'file' }),
    textBox({ rows: 2 }),
    secret('current-password'),
  ];
  async function take(): Promise<void> {
    const wallet = await importWallet((await backupIn(file)) ?? pastedPart(pasted.value), passphrase.value);
    await replace(undefined, { text: await sealWallet(wallet, passphrase.value), backedUp: true });
    await enter(wallet);
  }
  show(
    t('import'),
    ...whereToKeep(),
    form(
      'next',
      take,
      labelled('backupFile', file),
      labelled('backupText', pasted),
      labelled('passphrase', passphrase),
    ),
    back(enter),
  );
}

function eraseScreen(enter: Enter, kept: Kept): void {
  async function erase(): Promise<void> {
    await replace(kept, undefined);
    await lockedScreen(enter);
  }
  show(
    t('erase'),
    button('backUp', () => backUp(() => lockedScreen(enter))),
    form('erase', erase, mustTick('eraseSure')),
    back(enter),
  );
}

export async function lockedScreen(enter: Enter): Promise<void> {
  const kept = await load();
  const waiting = location.hash.length > 1;
  if (!kept) {
    const elsewhere = waiting
      ? [warning(t('elsewhere')), ...toCopy('copyLink', location.href, 'copyLink')]
      : [];
    const ways = [
      button('create', () => createScreen(enter), waiting ? '' : 'primary'),
      button('recover', () => recoverScreen(enter)),
      button('import', () => importScreen(enter)),
    ];
    show(t('title'), ...elsewhere, note('intro'), ...ways);
    return;
  }
  const passphrase = secret('current-password');
  const unlock = async (): Promise<void> => enter(await openWallet(kept.text, passphrase.value));
  show(
    t('title'),
    waiting && note('waiting'),
    form('unlock', unlock, labelled('passphrase', passphrase)),
    button('recover', () => recoverScreen(enter, kept)),
    button('erase', () => eraseScreen(enter, kept)),
  );
}
