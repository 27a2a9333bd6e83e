import './settings.js';
import { MINUTE } from '../../protocol/time.js';
import type { Wallet } from '../../protocol/wallet/contents.js';
import { take } from './intake.js';
import { homeScreen } from './screens/home.js';
import { lockedScreen } from './screens/locked.js';
import type { Session } from './session.js';
import { loadTexts, OFFLINE_WORKER, t } from './texts/index.js';
import { note } from './view/dom.js';
import { announce, onBack, run, show, wayBack } from './view/screen.js';

/** Wires the page: locking, links, and working offline. */

const LOCK_AFTER = 5 * MINUTE;

let session: Session | undefined;
let lastUsed = Date.now();

function lock(): Promise<void> {
  session = undefined;
  return lockedScreen(enter);
}

/** A link stays in the address until the wallet is open, so that a reload does not lose it. */
async function openLink(open: Session): Promise<void> {
  const { href, hash, pathname, search } = location;
  history.replaceState(history.state, '', pathname + search);
  await open.home();
  if (hash.length > 1) await open.take(href);
}

function enter(wallet: Wallet): Promise<void> {
  const open: Session = { wallet, lock, home: () => homeScreen(open), take: (text) => take(open, text) };
  session = open;
  lastUsed = Date.now();
  return openLink(open);
}

/** By the clock, because a phone stops timers in the background. */
function lockIfIdle(): void {
  if (session && Date.now() - lastUsed > LOCK_AFTER) void run(lock);
}

/** In a frame, another site could dress up the Share button. */
async function canRun(): Promise<boolean> {
  if (!isSecureContext || top !== self || !('canParse' in URL)) return false;
  const [key] = await Promise.allSettled([crypto.subtle.generateKey('Ed25519', false, ['sign'])]);
  return key.status === 'fulfilled';
}

async function start(): Promise<void> {
  await loadTexts();
  if (!(await canRun())) return void show(t('title'), note('badBrowser'));
  addEventListener('popstate', onBack);
  addEventListener('hashchange', ({ newURL }) => {
    if (!new URL(newURL).hash) return;
    // Someone who is halfway through making a wallet is not interrupted.
    void run(() => (session ? openLink(session) : wayBack() || lock()));
  });
  for (const name of ['pointerdown', 'keydown'])
    addEventListener(name, () => {
      lockIfIdle();
      lastUsed = Date.now();
    });
  document.addEventListener('visibilitychange', lockIfIdle);
  setInterval(lockIfIdle, MINUTE / 4);
  navigator.serviceWorker?.register(OFFLINE_WORKER).catch(() => announce('noOffline'));
  await lock();
}

void run(start);
