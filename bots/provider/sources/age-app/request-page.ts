import type { Context } from 'hono';
import { html } from 'hono/html';
import { say } from '../../../chat/messages/say.js';
import { IS_PHONE, type Shown, showPage, words } from '../web/page.js';
import { deviceRequest } from './by-browser.js';
import type { AppRequest } from './visit.js';

/** Without it, or without the API, the page still has the link. A computer has no app, so there the browser comes first. */
const SCRIPT = `
const form = document.forms.ask, failed = document.getElementById('failed'), protocol = 'org-iso-mdoc';
form.hidden = !window.DigitalCredential || DigitalCredential.userAgentAllowsProtocol?.(protocol) === false;
if (!form.hidden && !matchMedia('${IS_PHONE}').matches) {
  const link = document.querySelector('a.primary');
  link.className = '';
  link.before(form);
  form.querySelector('button').className = 'primary';
}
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

export function showRequest(c: Context, { value }: AppRequest, href: string): Shown {
  const { locale, age, encryptionInfo, browser } = value;
  const request = JSON.stringify({ deviceRequest: deviceRequest(age), encryptionInfo });
  const markup = html`<form name="ask" method="post" data-request="${request}" hidden>
<input type="hidden" name="token" value="${browser}"><input type="hidden" name="response">
<p>${words(say('ageAppBrowserWay'), locale)}</p>
<button>${words(say('ageAppBrowserButton'), locale)}</button>
<p id="failed" class="warning" role="alert" hidden>${words(say('ageAppBrowserFailed'), locale)}</p>
</form>`;
  const blocks = [
    say('ageAppAsks', { age }),
    { button: say('ageAppOpenButton'), href },
    { markup },
    say('ageAppNoApp'),
  ];
  return showPage(c, { locale, blocks, script: SCRIPT });
}
