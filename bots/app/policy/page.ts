import type { Context } from 'hono';
import { html } from 'hono/html';
import { type Markup, type Shown, showPage } from '../../provider/sources/web/page.js';
import type { Settings } from '../../runtime/settings/settings.js';
import { policyText } from './text.js';

/** The policy as a page. It knows a little Markdown, and escapes everything else. */

/** An escaped sign, bold text, code or a link. */
const INLINE =
  /(\\.|\*\*(?:\\.|[^\\])+?\*\*|`(?:\\.|[^\\])+?`|\[(?:\\.|[^\\\]])+\]\((?:https:|mailto:)[^\s)]+\))/;

const unescaped = (text: string): string => text.replace(/\\([\\`*_[\]<|#-])/g, '$1');

function drawInline(text: string): (Markup | string)[] {
  return text.split(INLINE).map((part, index) => {
    if (index % 2 === 0 || part.startsWith('\\')) return unescaped(part);
    if (part.startsWith('*')) return html`<b>${unescaped(part.slice(2, -2))}</b>`;
    if (part.startsWith('`')) return html`<code>${unescaped(part.slice(1, -1))}</code>`;
    const [label, href] = part
      .slice(1, -1)
      .split(/\]\((?!.*\]\()/)
      .map(unescaped);
    return html`<a href="${href}">${label}</a>`;
  });
}

/** A table's rows become terms and their descriptions, which fit a phone. */
function drawRow(row: string): Markup {
  const [term = '', ...rest] = row.replace(/^\||\|\s*$/g, '').split(/(?<!\\)\|/);
  return html`<dt>${drawInline(term.trim())}</dt><dd>${drawInline(rest.join('·').trim())}</dd>`;
}

function drawBlock(block: string): Markup {
  if (block.startsWith('#')) return html`<h2>${drawInline(block.replace(/^#+ */, ''))}</h2>\n`;
  if (block.startsWith('|')) return html`<dl>${block.split('\n').slice(2).map(drawRow)}</dl>\n`;
  const unwrap = (text: string): (Markup | string)[] => drawInline(text.replace(/\s+/g, ' ').trim());
  if (!block.startsWith('- ')) return html`<p>${unwrap(block)}</p>\n`;
  const items = block.split(/^- /m).slice(1);
  return html`<ul>${items.map((item) => html`<li>${unwrap(item)}</li>`)}</ul>\n`;
}

export function showPolicy(c: Context, settings: Settings): Shown {
  const blocks = policyText(settings)
    .replace(/^#.*/gm, '\n$&\n')
    .trim()
    .split(/\n\s*\n/);
  const title = blocks[0]?.startsWith('# ') ? unescaped(blocks.shift()?.slice(2) ?? '') : 'Privacy policy';
  return showPage(c, { locale: 'en', title, blocks: blocks.map((block) => ({ markup: drawBlock(block) })) });
}
