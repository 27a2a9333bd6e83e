import type { Context } from 'hono';
import { html } from 'hono/html';
import { renderPlain } from '../../../chat/messages/render.js';
import { say, type TextKey } from '../../../chat/messages/say.js';
import { showPage } from '../web/page.js';
import { deviceRequest } from './by-browser.js';
import type { AppRequest } from './visit.js';

/** Without it, or without the API, the page still has the link. */
const SCRIPT = `
const form = document.forms.ask, failed = document.getElementById('failed'), protocol = 'org-iso-mdoc';
form.hidden = !window.DigitalCredential || DigitalCredential.userAgentAllowsProtocol?.(protocol) === false;
form.onsubmit = async (event) => {
  event.preventDefault();
  failed.hidden = true;
  try {
    const requests = [{ protocol, data: JSON.parse(form.dataset.request) }];
    const { data } = await navigator.credentials.get({ mediation: 'required', digital: { requests } });
    form.elements.response.value = (typeof data === 'string' ? JSON.parse(data) : data).response;
    form.submit();
  } catch {
    failed.hidden = false;
  }
};
`;

export function showRequest(c: Context, { value }: AppRequest, link: string): Response | Promise<Response> {
  const { locale, age, encryptionInfo, browser } = value;
  const words = (key: TextKey): string => renderPlain(say(key), locale, 300);
  const request = JSON.stringify({ deviceRequest: deviceRequest(age), encryptionInfo });
  const controls = html`<form name="ask" method="post" data-request="${request}" hidden>
<input type="hidden" name="token" value="${browser}"><input type="hidden" name="response">
<button>${words('ageAppBrowserButton')}</button>
</form>
<p id="failed" role="alert" hidden>${words('ageAppBrowserFailed')}</p>
<p><a class="button" href="${link}">${words('ageAppOpenButton')}</a></p>
<p>${words('ageAppNoApp')}</p>`;
  return showPage(c, { locale, text: [say('ageAppAsks', { age })], controls, script: SCRIPT });
}
