import { createHash } from 'node:crypto';
import type { Context } from 'hono';
import { html, raw } from 'hono/html';
import type { ContentfulStatusCode } from 'hono/utils/http-status';
import { languageOf } from '../../../chat/messages/languages.js';
import { render, renderPlain } from '../../../chat/messages/render.js';
import { type Message, say } from '../../../chat/messages/say.js';

export interface Page {
  locale: string;
  text: Message[];
  status?: ContentfulStatusCode;
  form?: { label: Message; token: string };
  /** Markup to go under the text. */
  controls?: ReturnType<typeof html>;
  /** A constant, since it is not escaped. No other script may run. */
  script?: string;
}

function headersFor(script: string | undefined): Record<string, string> {
  const scripts = script
    ? `; script-src 'sha256-${createHash('sha256').update(script).digest('base64')}'`
    : '';
  return {
    'content-security-policy': `default-src 'none'; style-src 'unsafe-inline'; frame-ancestors 'none'${scripts}`,
    'referrer-policy': 'no-referrer',
    'cache-control': 'no-store',
  };
}

export function showPage(
  c: Context,
  { locale, text, status = 200, form, controls, script }: Page,
): Response | Promise<Response> {
  const plain = (message: Message): string => renderPlain(message, locale, 200);
  const paragraph = (message: Message): unknown =>
    html`<p>${render(message, locale).map(({ text, bold }) => (bold ? html`<b>${text}</b>` : text))}</p>`;
  const page = html`<!doctype html>
<html lang="${languageOf(locale)}">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${plain(say('pageTitle'))}</title>
<style>
:root { color-scheme: light dark; font: 1.1rem/1.5 system-ui, sans-serif }
body { max-width: 32rem; margin: 3rem auto; padding: 0 1rem; overflow-wrap: anywhere }
button, .button { font: inherit; padding: .6rem 1.2rem }
.button { display: inline-block; border: 1px solid; border-radius: .3rem }
</style>
<h1>${plain(say('pageTitle'))}</h1>
${text.map(paragraph)}
${form && html`<form method="post"><button name="token" value="${form.token}">${plain(form.label)}</button></form>`}
${controls}
${script && raw(`<script>${script}</script>`)}
</html>`;
  return c.html(page, status, headersFor(script));
}
