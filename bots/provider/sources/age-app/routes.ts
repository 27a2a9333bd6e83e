import type { Context, Hono } from 'hono';
import { Refusal } from '../../../../protocol/errors.js';
import { say } from '../../../chat/messages/say.js';
import { readBody } from '../../../runtime/http/server.js';
import type { Provider } from '../../context.js';
import { addWayOut } from '../web/link.js';
import { showPage } from '../web/page.js';
import { browserLocale, browserOf, handleOf, publicUrlOf } from '../web/visitor.js';
import { addWayBack, doneUrl } from '../web/way-back.js';
import { browserTranscript, openSealed } from './by-browser.js';
import { type LinkRequest, linkTranscript, readPosted, requestLink } from './by-link.js';
import { AGE_APP, describeApps } from './offer.js';
import { MAX_RESPONSE_BYTES } from './profile.js';
import { isResponseCode, PAGE_OF_CODE, type ResponseCode, refuseResponse } from './refusals.js';
import { showRequest } from './request-page.js';
import { trustedIssuers } from './trust.js';
import { type AppRequest, answerRequest, findOwnRequest, findRequest, openRequest } from './visit.js';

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
  return showPage(c, { locale, blocks: [say(PAGE_OF_CODE[code])], status: STATUS_OF[code] ?? 400 });
}

export async function addAgeAppRoutes(routes: Hono, provider: Provider): Promise<void> {
  const { settings, log } = provider;
  const publicUrl = publicUrlOf(settings);
  const base = publicUrl + AGE_APP.path;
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

  /** The app is no browser, so it is told where the page is. Android's library follows that only after a 200. */
  const tellApp: typeof showRefusal = async (c, code, locale) => {
    const redirect_uri = `${base}/refused/${code}${locale ? `?lang=${encodeURIComponent(locale)}` : ''}`;
    const error = code !== 'app_declined' && { error: 'invalid_request', error_description: code };
    return c.json({ ...error, redirect_uri });
  };

  addWayBack(routes, provider, AGE_APP);
  addWayOut(routes, provider, AGE_APP, {
    explain: async (age) => ({
      blocks: [say('ageAppAsks', { age }), (await describeApps(provider)) ?? false],
      label: say('goOnButton'),
    }),
    begin: (c, { account, subject, visitor }) =>
      refusing(c, async (member) => {
        member.locale = visitor.locale;
        const id = await openRequest(provider, account, visitor, Number(subject));
        return c.redirect(`${base}/request/${id}`, 303);
      }),
  });

  routes.get('/age-app/request/:id', (c) =>
    refusing(c, async () => {
      const request = await findOwnRequest(provider, idOf(c), browserOf(c));
      const link = { ...linkRequest(request), state: request.id };
      return showRequest(c, request, requestLink(settings.AGE_APP_LINK_PREFIX, link, request.value.age));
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
      const code = await answerRequest(provider, request, response, transcript);
      return c.redirect(doneUrl(provider, AGE_APP, code), 303);
    }),
  );

  routes.post('/age-app/response/:id', (c) => {
    c.header('cache-control', 'no-store');
    const take = async (member: { locale?: string }): Promise<Response> => {
      const request = await findRequest(provider, idOf(c));
      member.locale = request.value.locale;
      const response = await readPosted(await readForm(c));
      const code = await answerRequest(provider, request, response, linkTranscript(linkRequest(request)));
      return c.json({ redirect_uri: doneUrl(provider, AGE_APP, code) });
    };
    return refusing(c, take, tellApp);
  });

  routes.get('/age-app/refused/:code', (c) => {
    const code = c.req.param('code');
    return isResponseCode(code)
      ? showRefusal(c, code, handleOf(c.req.query('lang')) || undefined)
      : c.notFound();
  });
}
