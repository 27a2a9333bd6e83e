import { html, raw } from 'hono/html';
import { encodeQR } from 'qr';
import { say } from '../../../chat/messages/say.js';
import type { Provider } from '../../context.js';
import type { OpenDraft } from '../../drafts.js';
import { startUrl } from '../web/link.js';
import { type Block, type Page, words } from '../web/page.js';
import { publicUrlOf } from '../web/visitor.js';
import { cautionsFor, YIVI } from './offer.js';
import { ageAsked } from './question.js';
import { PROBLEMS, type Session } from './session.js';

/** What the member reads before and during a session. */

const GET_THE_APP = 'https://yivi.app/download';
const OPEN_THE_APP = 'https://open.yivi.app/-/session#';

interface Device {
  chosen: string | undefined;
  isAndroid: boolean;
}

/** Reloads the page once the session has moved. A phone drops connections while the app is in front, so it tries again. */
const SCRIPT = `
const shown = document.querySelector('[data-status]').dataset.status;
(async function look() {
  const status = await fetch(location.pathname + '/status').then((reply) => reply.json(), () => shown).catch(() => shown);
  if (status === shown) setTimeout(look, 1000);
  else location.reload();
})();
`;

export function explainPassport(provider: Provider, needed: number): Block[] {
  const { hostname: host } = new URL(publicUrlOf(provider.settings));
  return [
    { heading: say('passportNeedsTitle') },
    say('passportNeeds'),
    {
      steps: [
        say('passportStepApp', { link: { link: GET_THE_APP } }),
        say('passportStepAdd'),
        say('passportStepBack'),
      ],
    },
    { heading: say('passportSeesTitle') },
    say('passportSees', { age: ageAsked(needed) }),
    ...cautionsFor(provider, needed),
    say('passportUnknownParty', { host }),
  ];
}

/** The screen decides which of the two is shown, unless the member has asked for the other. */
function waysToOpen(provider: Provider, { id, value }: OpenDraft<Session>, device: Device): Block[] {
  const pointer = (secret: string): string =>
    JSON.stringify({ u: `${publicUrlOf(provider.settings)}/yivi/app/${id}-${secret}`, irmaqr: 'disclosing' });
  const code = raw(encodeQR(pointer(value.secrets.qr), 'svg', { ecc: 'low', border: 4 }));
  const encoded = encodeURIComponent(pointer(value.secrets.link));
  const link = OPEN_THE_APP + encoded;
  // In the browsers inside Android's chat apps, a plain link often opens a page in place of the app.
  const intent = `intent://qr/json/${encoded}#Intent;package=org.irmacard.cardemu;scheme=irma;S.browser_fallback_url=${encodeURIComponent(link)};end`;
  const phone: Block[] = [
    say('passportOpen'),
    { button: say('passportOpenButton'), href: device.isAndroid ? intent : link },
    device.isAndroid && { button: say('passportOtherLink'), href: link, minor: true },
    { button: say('passportOtherDevice'), href: '?on=computer', minor: true },
  ];
  const computer: Block[] = [
    say('passportScan'),
    {
      markup: html`<section role="img" aria-label="${words(say('passportScan'), value.locale)}">${code}</section>`,
    },
    { button: say('passportThisDevice'), href: '?on=phone', minor: true },
  ];
  if (device.chosen === 'phone' || device.chosen === 'computer') return { phone, computer }[device.chosen];
  return [
    { only: 'phone', blocks: phone },
    { only: 'computer', blocks: computer },
  ];
}

export function startAgain(provider: Provider, { link, browser }: Session, minor = false): Block {
  return { button: say('startAgainButton'), token: browser, action: startUrl(provider, YIVI, link), minor };
}

function blocksFor(provider: Provider, session: OpenDraft<Session>, device: Device): Block[] {
  const { step, locale, browser } = session.value;
  if (step.status === 'INITIALIZED')
    return [...waysToOpen(provider, session, device), say('passportNoApp', { link: { link: GET_THE_APP } })];
  if (step.status === 'CANCELLED')
    return [say(PROBLEMS[step.problem][0]), startAgain(provider, session.value)];
  const again = startAgain(provider, session.value, true);
  if (step.status !== 'PAIRING')
    return [say(step.status === 'DONE' ? 'passportAnswered' : 'passportInApp'), again];
  const field = html`<label>${words(say('passportPinLabel'), locale)}<input name="pin" inputmode="numeric" autocomplete="off" required autofocus></label>`;
  return [
    say('passportPair'),
    step.tries > 0 && { warning: say('passportWrongPin') },
    { button: say('goOnButton'), token: browser, field },
    again,
  ];
}

export function sessionPage(provider: Provider, session: OpenDraft<Session>, device: Device): Page {
  const { locale, step } = session.value;
  const blocks = blocksFor(provider, session, device);
  if (step.status === 'CANCELLED') return { locale, blocks };
  const status = { markup: html`<span data-status="${step.status}" hidden></span>` };
  return { locale, blocks: [status, ...blocks], script: SCRIPT };
}
