import { randomBytes } from 'node:crypto';
import type { Context, Hono } from 'hono';
import { getCookie, setCookie } from 'hono/cookie';
import { z } from 'zod';
import { MINUTE } from '../../../../protocol/time.js';
import { idOf, platformName } from '../../../chat/chat.js';
import { say, type TextKey } from '../../../chat/messages/say.js';
import { readBody } from '../../../runtime/http/server.js';
import { describeError } from '../../../runtime/log.js';
import type { Provider } from '../../context.js';
import { type DraftKind, findDrafts, saveDraft, takeDraft } from '../../drafts.js';
import { factsIn } from '../claims.js';
import { type Outcome, takeFacts } from '../outside.js';
import { identityService, secretsSchema } from './client.js';
import { SIGN_IN_LINK } from './link.js';
import { showPage } from './page.js';
import { oidcSettings, serviceName } from './settings.js';

/** Ties every step to the browser that was shown whose account it is. */
const COOKIE = 'ofage_browser';

const signInSchema = secretsSchema.extend({ browser: z.string(), locale: z.string() });
const SIGN_IN: DraftKind<z.infer<typeof signInSchema>> = {
  name: 'sign-in',
  lifetime: 15 * MINUTE,
  schema: signInSchema,
};

const handleOf = (text: string | undefined): string => /^[\w-]{1,64}$/.exec(text ?? '')?.[0] ?? '';

function stale(c: Context): Response | Promise<Response> {
  const locale = /^[a-z]{2}/.exec(c.req.header('accept-language') ?? '')?.[0] ?? 'en';
  return showPage(c, { locale, text: [say('pageStale')], status: 410 });
}

const PAGE_OF = {
  saved: 'pageDone',
  noAge: 'pageNoAge',
  child: 'enrollTooYoung',
  heldBack: 'enrollHeldBack',
  identityUsed: 'pageIdentityUsed',
} as const satisfies Record<Outcome, TextKey>;

export function addSignInRoutes(routes: Hono, provider: Provider): void {
  const { settings, log } = provider;
  const service = identityService(settings);
  const secure = oidcSettings(settings).publicUrl.startsWith('https:');
  const failed = (c: Context, locale: string, error: unknown): Response | Promise<Response> => {
    log.warn(describeError(error), 'a sign-in with the identity service failed');
    return showPage(c, { locale, text: [say('pageFailed')], status: 502 });
  };

  // Looking does not use the link up: chat apps fetch links for their previews.
  routes.get('/oidc/start/:id', async (c) => {
    const [link] = await findDrafts(provider, SIGN_IN_LINK, { id: handleOf(c.req.param('id')) });
    if (!link) return stale(c);
    const token = handleOf(getCookie(c, COOKIE)) || randomBytes(16).toString('base64url');
    setCookie(c, COOKIE, token, { httpOnly: true, sameSite: 'Lax', secure, maxAge: 1800 });
    const { account, value } = link;
    return showPage(c, {
      locale: value.locale,
      text: [
        say('pageVouchFor', { platform: platformName(account), name: value.name, account: idOf(account) }),
        say('pageOnlyYours'),
      ],
      form: { label: say('pageContinue', { service: serviceName(settings) }), token },
    });
  });

  routes.post('/oidc/start/:id', async (c) => {
    const browser = getCookie(c, COOKIE);
    // Another site cannot know the token, so it cannot skip the page.
    const sawPage = browser && new URLSearchParams(await readBody(c, 1024)).get('token') === browser;
    const link = sawPage
      ? await takeDraft(provider, SIGN_IN_LINK, { id: handleOf(c.req.param('id')) })
      : undefined;
    if (!browser || !link) return stale(c);
    const { locale } = link.value;
    try {
      const { url, state, secrets } = await service.begin();
      await saveDraft(provider, SIGN_IN, link.account, { ...secrets, browser, locale }, { id: state });
      return c.redirect(url, 303);
    } catch (error) {
      return failed(c, locale, error);
    }
  });

  routes.get('/oidc/callback', async (c) => {
    const signIn = await takeDraft(provider, SIGN_IN, { id: handleOf(c.req.query('state')) });
    if (!signIn || signIn.value.browser !== getCookie(c, COOKIE)) return stale(c);
    const { id: state, account, value } = signIn;
    const { locale } = value;
    try {
      const { identity, claims } = await service.finish(new URL(c.req.url).search, state, value);
      const from = { account, locale, source: 'oidc' as const, identity, announce: true };
      const outcome = await provider.db.$transaction((tx) =>
        takeFacts(provider, tx, from, factsIn(claims, provider.now())),
      );
      return showPage(c, { locale, text: [say(PAGE_OF[outcome])] });
    } catch (error) {
      return failed(c, locale, error);
    }
  });
}
