import type { Context, Hono } from 'hono';
import { Refusal } from '../../../../protocol/errors.js';
import { say } from '../../../chat/messages/say.js';
import { readBody } from '../../../runtime/http/server.js';
import type { Provider } from '../../context.js';
import { addLinkRoutes, browserLocale, browserOf, handleOf, publicUrlOf, showOutcome } from '../web/link.js';
import { showPage } from '../web/page.js';
import { browserTranscript, openSealed } from './by-browser.js';
import { type LinkRequest, linkTranscript, readPosted, requestLink } from './by-link.js';
import { AGE_APP } from './offer.js';
import { MAX_RESPONSE_BYTES } from './profile.js';
import { isResponseCode, PAGE_OF_CODE, type ResponseCode, refuseResponse } from './refusals.js';
import { showRequest } from './request-page.js';
import { trustedIssuers } from './trust.js';
import { type AppRequest, answerRequest, findOwnRequest, findRequest, finish, openRequest } from './visit.js';

const STATUS_OF: Partial<Record<ResponseCode, 410 | 413 | 503>> = {
  request_closed: 410,
  response_too_large: 413,
  trust_unavailable: 503,
};

async function readForm(c: Context): Promise<URLSearchParams> {
  const body = await readBody(c, MAX_RESPONSE_BYTES).catch((error) => {
    if (error instanceof Refusal) refuseResponse('response_too_large', error.message);
    throw error;
  });
  return new URLSearchParams(body);
}

async function showRefusal(
  c: Context,
  code: ResponseCode,
  locale: string = browserLocale(c),
): Promise<Response> {
  return showPage(c, { locale, text: [say(PAGE_OF_CODE[code])], status: STATUS_OF[code] ?? 400 });
}

export async function addAgeAppRoutes(routes: Hono, provider: Provider): Promise<void> {
  const { settings, log } = provider;
  const publicUrl = publicUrlOf(settings);
  const base = `${publicUrl}/age-app`;
  // A file that cannot be read stops the start, where the operator sees it.
  await trustedIssuers(provider);

  const idOf = (c: Context): string => handleOf(c.req.param('id'));
  const linkRequest = ({ id, value }: AppRequest): LinkRequest => ({
    responseUri: `${base}/response/${id}`,
    nonce: value.nonce,
  });

  /** Logs a refusal and hands it to `show`, with the member's language once `work` has learnt it. */
  async function refusing(
    c: Context,
    work: (member: { locale?: string }) => Promise<Response>,
    show: typeof showRefusal = showRefusal,
  ): Promise<Response> {
    const member: { locale?: string } = {};
    try {
      return await work(member);
    } catch (error) {
      if (!(error instanceof Refusal && isResponseCode(error.code))) throw error;
      // Anyone can ask for an address that is not open, so that is no news.
      const level = error.code === 'request_closed' ? 'debug' : 'warn';
      log[level]({ code: error.code, reason: error.message }, 'an age app check was refused');
      return show(c, error.code, member.locale);
    }
  }

  async function showEnd(c: Context, code: string): Promise<Response> {
    const { locale, outcome } = await finish(provider, code, browserOf(c));
    return outcome === 'noAge'
      ? showPage(c, { locale, text: [say('ageAppYounger')] })
      : showOutcome(c, locale, outcome);
  }

  /** The app is no browser, so it is told where the page is. */
  const tellApp: typeof showRefusal = async (c, code, locale) => {
    const redirect_uri = `${base}/refused/${code}${locale ? `?lang=${encodeURIComponent(locale)}` : ''}`;
    if (code === 'app_declined') return c.json({ redirect_uri });
    return c.json(
      { error: 'invalid_request', error_description: code, redirect_uri },
      STATUS_OF[code] ?? 400,
    );
  };

  addLinkRoutes(routes, provider, AGE_APP, {
    words: () => ({ warning: say('ageAppOnlyYours'), label: say('ageAppLinkButton') }),
    begin: (c, link, browser) =>
      refusing(c, async (member) => {
        member.locale = link.locale;
        return c.redirect(`${base}/request/${await openRequest(provider, link, browser)}`, 303);
      }),
  });

  routes.get('/age-app/request/:id', (c) =>
    refusing(c, async () => {
      const request = await findOwnRequest(provider, idOf(c), browserOf(c));
      return showRequest(
        c,
        request,
        requestLink(settings.AGE_APP_LINK_PREFIX, linkRequest(request), request.value.age),
      );
    }),
  );

  routes.post('/age-app/request/:id', (c) =>
    refusing(c, async (member) => {
      const request = await findOwnRequest(provider, idOf(c), browserOf(c));
      const { locale, encryptionInfo, privateKey, browser } = request.value;
      member.locale = locale;
      const form = await readForm(c);
      if (form.get('token') !== browser) refuseResponse('request_closed', 'The form is not from our page.');
      const transcript = browserTranscript(encryptionInfo, new URL(publicUrl).origin);
      const response = await openSealed(form.get('response') ?? '', privateKey, transcript);
      return showEnd(c, await answerRequest(provider, request, response, transcript));
    }),
  );

  routes.post('/age-app/response/:id', (c) => {
    c.header('cache-control', 'no-store');
    const take = async (member: { locale?: string }): Promise<Response> => {
      const request = await findRequest(provider, idOf(c));
      member.locale = request.value.locale;
      const response = await readPosted(await readForm(c));
      const code = await answerRequest(provider, request, response, linkTranscript(linkRequest(request)));
      return c.json({ redirect_uri: `${base}/done/${code}` });
    };
    return refusing(c, take, tellApp);
  });

  routes.get('/age-app/done/:id', (c) => refusing(c, () => showEnd(c, idOf(c))));

  routes.get('/age-app/refused/:code', (c) => {
    const code = c.req.param('code');
    return isResponseCode(code)
      ? showRefusal(c, code, handleOf(c.req.query('lang')) || undefined)
      : c.notFound();
  });
}
