import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Context } from 'hono';
import { html, raw } from 'hono/html';
import type { ContentfulStatusCode } from 'hono/utils/http-status';
import { directionOf, languageOf } from '../../../chat/messages/languages.js';
import { render, type Span } from '../../../chat/messages/render.js';
import { type Message, say } from '../../../chat/messages/say.js';
import { packageRoot } from '../../../runtime/package-root.js';

/** The one look of every page between the chat and a source. */

export type Markup = ReturnType<typeof html>;

/** A message alone is a paragraph. A button posts the page's token, to `action` or to the page itself. */
export type Block =
  | Message
  | { warning: Message }
  | { heading: Message }
  | { steps: Message[] }
  | { button: Message; token: string; action?: string; minor?: boolean; field?: Markup }
  | { button: Message; href: string; minor?: boolean }
  | { only: 'phone' | 'computer'; blocks: Block[] }
  | { markup: Markup }
  | false;

export interface Page {
  locale: string;
  title?: string;
  blocks: Block[];
  status?: ContentfulStatusCode;
  /** A constant, since it is not escaped. No other script may run. */
  script?: string;
}

export type Shown = Response | Promise<Response>;

/** A tablet calls itself a computer, so the screen decides, and not the browser's name. */
export const IS_PHONE = '(pointer: coarse), (max-width: 30rem)';

const OWN_STYLE = `
[hidden], section.phone { display: none }
@media ${IS_PHONE} { section.phone { display: grid } section.computer { display: none } }
ol { columns: 1; list-style-position: outside; padding-inline-start: 2rem; font-size: 1rem; line-height: inherit }
p { white-space: pre-line }
ul { margin: 0; padding-inline-start: 1.25rem }
li + li { margin-top: .5rem }
a { color: var(--accent) }
a.primary { padding: .65rem .75rem; border-radius: .5rem; color: Canvas; font-weight: 600; text-align: center; text-decoration: none }
svg { width: min(18rem, 100%); justify-self: center; background: #fff; shape-rendering: crispEdges }`;

let style: string | undefined;

/** Inline, since a proxy in front may let only a source's own path through. */
function styleSheet(): string {
  style ??= readFileSync(join(packageRoot, 'dist', 'wallet', 'style.css'), 'utf8') + OWN_STYLE;
  return style;
}

function drawSpan({ kind, text, bold }: Span): Markup | string {
  if (kind === 'link') return html`<a href="${text}" target="_blank">${text.replace('https://', '')}</a>`;
  return bold ? html`<b>${text}</b>` : text;
}

export const words = (message: Message, locale: string): Markup =>
  html`${render(message, locale).map(drawSpan)}`;

function draw(block: Block, locale: string): Markup | undefined {
  if (!block) return undefined;
  if ('key' in block) return html`<p>${words(block, locale)}</p>\n`;
  if ('warning' in block) return html`<p class="warning">${words(block.warning, locale)}</p>\n`;
  if ('heading' in block) return html`<h2>${words(block.heading, locale)}</h2>\n`;
  if ('steps' in block)
    return html`<ol>${block.steps.map((step) => html`<li>${words(step, locale)}</li>`)}</ol>\n`;
  if ('only' in block)
    return html`<section class="${block.only}">${block.blocks.map((each) => draw(each, locale))}</section>\n`;
  if ('markup' in block) return block.markup;
  const [label, rank] = [words(block.button, locale), block.minor ? '' : 'primary'];
  if ('href' in block) return html`<a class="${rank}" href="${block.href}">${label}</a>\n`;
  const action = block.action && html` action="${block.action}"`;
  return html`<form method="post"${action}>${block.field}<button class="${rank}" name="token" value="${block.token}">${label}</button></form>\n`;
}

function headersFor(script: string | undefined): Record<string, string> {
  const scripts = script
    ? `; connect-src 'self'; script-src 'sha256-${createHash('sha256').update(script).digest('base64')}'`
    : '';
  return {
    'content-security-policy': `default-src 'none'; style-src 'unsafe-inline'; frame-ancestors 'none'${scripts}`,
    'referrer-policy': 'no-referrer',
    'cache-control': 'no-store',
  };
}

export function showPage(c: Context, { locale, blocks, status = 200, script, ...own }: Page): Shown {
  const title = own.title ?? words(say('pageTitle'), locale);
  const page = html`<!doctype html>
<html lang="${languageOf(locale)}" dir="${directionOf(locale)}">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title>
<style>${raw(styleSheet())}</style>
<main>
<h1>${title}</h1>
${blocks.map((block) => draw(block, locale))}</main>
${script && raw(`<script>${script}</script>`)}
</html>`;
  return c.html(page, status, headersFor(script));
}
