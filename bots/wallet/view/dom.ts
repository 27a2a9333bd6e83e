import { language, type TextKey, t } from '../texts/index.js';

/** Building elements. A string only ever becomes a text node, so nothing from outside is read as markup. */

export type Child = Node | string | false | undefined;
export type Fact = [name: string, value: unknown];

export function h<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children.filter((child) => child !== false && child !== undefined));
  return element;
}

/** Someone else's value as text. Characters that hide or reorder text are made visible. */
export function plain(value: unknown): string {
  if (value instanceof Date)
    return value.toLocaleString(language, { dateStyle: 'medium', timeStyle: 'short' });
  if (typeof value === 'boolean') return t(value ? 'yes' : 'no');
  const text = typeof value === 'string' ? value : JSON.stringify(value);
  return text.replace(/[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu, '\uFFFD');
}

export const note = (key: TextKey): Node => h('p', {}, t(key));
export const warning = (text: string): Node => h('p', { className: 'warning' }, text);

export function facts(list: Fact[]): Node {
  const rows = list
    .filter(([, value]) => value !== undefined)
    .flatMap(([name, value]) => [h('dt', {}, plain(name)), h('dd', { translate: false }, plain(value))]);
  return h('dl', {}, ...rows);
}

export const labelled = (key: TextKey, control: Node): Node => h('label', {}, t(key), control);

export function choice(control: HTMLInputElement, ...label: Child[]): Node {
  return h('label', { className: 'choice' }, control, h('span', {}, ...label));
}

export const mustTick = (key: TextKey): Node =>
  choice(h('input', { type: 'checkbox', required: true }), t(key));

/** Some spell checkers send what is typed to a server. */
export function textBox(properties: Partial<HTMLTextAreaElement> = {}): HTMLTextAreaElement {
  return h('textarea', {
    rows: 4,
    spellcheck: false,
    autocapitalize: 'none',
    autocomplete: 'off',
    ...properties,
  });
}

export const secret = (autocomplete: AutoFill): HTMLInputElement =>
  h('input', { type: 'password', required: true, autocomplete });
