import { type TextKey, t } from '../texts/index.js';
import { type Child, h, textBox } from './dom.js';
import { Problem, wordsFor } from './problems.js';

/** One screen at a time, and one action at a time. */

export type Action = () => unknown;

const [main, status, problem] = ['main', '#status', '#problem'].map((selector) =>
  document.querySelector(selector),
) as [HTMLElement, HTMLElement, HTMLElement];

let leaving = new AbortController();
let running: Promise<void> | undefined;
let address = location.href;

export const wayBack = (): HTMLElement | null => main.querySelector('.back');

/** Keeps one entry under this one in the history, so that the browser's Back has somewhere to go. */
function catchBack(): void {
  if (history.state === 'over') return;
  history.replaceState('under', '', location.pathname + location.search);
  history.pushState('over', '', address);
}

/** The browser's Back presses the screen's own, and leaves only from a screen that has none. */
export function onBack({ state }: PopStateEvent): void {
  if (state !== 'under') return;
  const back = wayBack();
  if (!back) history.back();
  else if (running) catchBack();
  else {
    // A link that still waits stays in the address.
    history.replaceState(null, '', address);
    back.click();
  }
}

/** The signal fires when another screen takes this one's place. */
export function show(title: string, ...children: Child[]): AbortSignal {
  leaving.abort();
  leaving = new AbortController();
  const heading = h('h1', { tabIndex: -1 }, title);
  main.replaceChildren(heading, ...children.filter((child) => child !== false && child !== undefined));
  address = location.href;
  if (wayBack()) catchBack();
  // The same on every screen, because the browser's history keeps it.
  document.title = `${t('title')} · ofage`;
  // So that a screen reader starts at the top of the new screen.
  heading.focus();
  scrollTo(0, 0);
  return leaving.signal;
}

export function announce(key: TextKey): void {
  status.textContent = t(key);
}

async function perform(action: Action): Promise<void> {
  problem.replaceChildren();
  announce('working');
  // The language may change meanwhile.
  const working = status.textContent;
  main.ariaBusy = 'true';
  try {
    await action();
  } catch (error) {
    problem.replaceChildren(wordsFor(error));
  }
  if (status.textContent === working) status.replaceChildren();
  main.ariaBusy = 'false';
}

/** Runs after whatever is running. A failure is shown, and the screen stays as it was. */
export async function run(action: Action): Promise<void> {
  while (running) await running;
  running = perform(action);
  await running;
  running = undefined;
}

/** A second press while the first is at work does nothing, so that nothing is sent twice. */
function pressed(action: Action): (event: Event) => void {
  return (event) => {
    event.preventDefault();
    if (!running) void run(action);
  };
}

export function button(key: TextKey, action: Action, className = ''): HTMLButtonElement {
  return h('button', { type: 'button', className, onclick: pressed(action) }, t(key));
}

export const back = (action: Action): Node => button('back', action, 'back');

export function card(title: string, details: string[], action: Action): Node {
  return h(
    'button',
    { type: 'button', className: 'card', onclick: pressed(action) },
    title,
    ...details.filter(Boolean).map((detail) => h('small', {}, detail)),
  );
}

export function form(key: TextKey, action: Action, ...fields: Child[]): HTMLFormElement {
  const className = key === 'erase' || key === 'remove' ? 'danger' : 'primary';
  return h('form', { onsubmit: pressed(action) }, ...fields, h('button', { className }, t(key)));
}

async function copy(text: string): Promise<void> {
  try {
    await navigator.clipboard.writeText(text);
  } catch {
    throw new Problem('badCopy');
  }
  announce('copied');
}

export const copyButton = (key: TextKey, text: string, className = ''): Node =>
  button(key, () => copy(text), className);

/** The box is for a browser that lets no page copy. */
export function toCopy(label: TextKey, text: string, key: TextKey = 'copy', className = 'primary'): Node[] {
  return [
    textBox({ value: text, readOnly: true, rows: 2, ariaLabel: t(label) }),
    copyButton(key, text, className),
  ];
}

export function download(name: string, text: string): void {
  const href = URL.createObjectURL(new Blob([text], { type: 'application/octet-stream' }));
  h('a', { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
