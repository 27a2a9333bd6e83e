import type { Context, Hono } from 'hono';
import { z } from 'zod';
import { say } from '../../../chat/messages/say.js';
import type { Provider } from '../../context.js';
import { type DraftKind, saveDraft, takeDraft } from '../../drafts.js';
import { takeFacts } from '../outside.js';
import {
  addLinkRoutes,
  browserOf,
  handleOf,
  LINK_LIFETIME,
  publicUrlOf,
  showOutcome,
  showStale,
} from '../web/link.js';
import { showPage } from '../web/page.js';
import { type Client, createClient, describeFailure, secretsSchema } from './client.js';
import { SIGN_IN } from './link.js';
import { type SignInService, signInServices } from './settings.js';

const underWaySchema = secretsSchema.extend({
  browser: z.string(),
  locale: z.string(),
  key: z.string().default(''),
});
const UNDER_WAY: DraftKind<z.infer<typeof underWaySchema>> = {
  name: 'sign-in',
  lifetime: LINK_LIFETIME,
  schema: underWaySchema,
};

export async function addSignInRoutes(routes: Hono, provider: Provider): Promise<void> {
  const { settings, log } = provider;
  const services = new Map<string, SignInService & { client: Client }>();
  for (const service of signInServices(settings))
    services.set(service.key, { ...service, client: await createClient(service, publicUrlOf(settings)) });
  const failed = (
    c: Context,
    locale: string,
    { name }: SignInService,
    error: unknown,
  ): Response | Promise<Response> => {
    log.warn({ service: name, ...describeFailure(error) }, 'a sign-in failed');
    return showPage(c, { locale, text: [say('pageFailed')], status: 502 });
  };

  routes.get('/oidc/jwks', (c) => {
    const keys = [...services.values()].flatMap(({ client }) =>
      client.keys.map(({ publicJwk }) => publicJwk),
    );
    return c.json({ keys: [...new Map(keys.map((key) => [`${key.kid} ${key.use}`, key])).values()] });
  });

  addLinkRoutes(routes, provider, SIGN_IN, {
    words: ({ subject }) => ({
      warning: say('pageOnlyYours'),
      label: say('pageContinue', { service: services.get(subject)?.name ?? '' }),
    }),
    async begin(c, { account, locale, subject: key }, browser) {
      const service = services.get(key);
      if (!service) return showStale(c);
      try {
        const { url, state, secrets } = await service.client.begin();
        await saveDraft(provider, UNDER_WAY, account, { ...secrets, browser, locale, key }, { id: state });
        return c.redirect(url, 303);
      } catch (error) {
        return failed(c, locale, service, error);
      }
    },
  });

  routes.get('/oidc/callback', async (c) => {
    const signIn = await takeDraft(provider, UNDER_WAY, { id: handleOf(c.req.query('state')) });
    const service = signIn && services.get(signIn.value.key);
    if (!service || signIn.value.browser !== browserOf(c)) return showStale(c);
    const { id: state, account, value } = signIn;
    const { locale } = value;
    try {
      const { identity, facts, claimNames, missed } = await service.client.finish(
        new URL(c.req.url).search,
        state,
        value,
        provider.now(),
      );
      if (missed)
        log.warn(
          { service: service.name, ...describeFailure(missed) },
          "userinfo failed, so only the ID token's age was used",
        );
      if (facts.length === 0)
        log.warn(
          { service: service.name, claims: claimNames.slice(0, 50) },
          `a sign-in gave no age: check ${service.prefix}SCOPES and ${service.prefix}AGE_CLAIM`,
        );
      const from = {
        account,
        locale,
        source: 'oidc' as const,
        assurance: service.ASSURANCE,
        issuer: service.issuer.href,
        identity,
        announce: true,
      };
      return showOutcome(
        c,
        locale,
        await provider.db.$transaction((tx) => takeFacts(provider, tx, from, facts)),
      );
    } catch (error) {
      return failed(c, locale, service, error);
    }
  });
}
