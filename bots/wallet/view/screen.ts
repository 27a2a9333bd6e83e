import { type TextKey, t } from '../texts/index.js';
import { type Child, h } from './dom.js';
import { Problem, wordsFor } from './problems.js';

/** One screen at a time, and one action at a time. */

export type Action = () => unknown;

const [main, status, problem] = ['main', '#status', '#problem'].map((selector) =>
  document.querySelector(selector),
) as [HTMLElement, HTMLElement, HTMLElement];

let leaving = new AbortController();
let running: Promise<void> | undefined;

/** The signal fires when another screen takes this one's place. */
export function show(title: string, ...children: Child[]): AbortSignal {
  leaving.abort();
  leaving = new AbortController();
  const heading = h('h1', { tabIndex: -1 }, title);
  main.replaceChildren(heading, ...children.filter((child) => child !== false && child !== undefined));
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
  main.ariaBusy = 'true';
  try {
    await action();
  } catch (error) {
    problem.replaceChildren(h('span', {}, ...wordsFor(error)));
  }
  if (status.textContent === t('working')) status.replaceChildren();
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

export function card(title: string, detail: string, action: Action): Node {
  return h(
    'button',
    { type: 'button', className: 'card', onclick: pressed(action) },
    title,
    h('small', {}, detail),
  );
}

export function form(key: TextKey, action: Action, ...fields: Child[]): HTMLFormElement {
  const className = key === 'erase' || key === 'remove' ? 'danger' : 'primary';
  return h('form', { onsubmit: pressed(action) }, ...fields, h('button', { className }, t(key)));
}

export async function copy(text: string): Promise<void> {
  await navigator.clipboard.writeText(text).catch(() => {
    throw new Problem('badCopy');
  });
  announce('copied');
}

export function download(name: string, text: string): void {
  const href = URL.createObjectURL(new Blob([text], { type: 'application/octet-stream' }));
  h('a', { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
