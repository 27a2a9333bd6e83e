import type { Context, Hono } from 'hono';
import { z } from 'zod';
import { say } from '../../../chat/messages/say.js';
import type { Provider } from '../../context.js';
import { type DraftKind, saveDraft, takeDraft } from '../../drafts.js';
import { addWayOut } from '../web/link.js';
import { type Shown, showPage } from '../web/page.js';
import { handleOf, publicUrlOf, showStale, visitorSchema } from '../web/visitor.js';
import { addWayBack, doneUrl, type Found, holdFinding } from '../web/way-back.js';
import { type Client, createClient, describeFailure, isClockFailure, secretsSchema } from './client.js';
import { SIGN_IN } from './link.js';
import { type SignInService, signInServices } from './settings.js';

const underWaySchema = secretsSchema.extend({ ...visitorSchema.shape, key: z.string().default('') });
const UNDER_WAY: DraftKind<z.infer<typeof underWaySchema>> = {
  name: 'sign-in',
  lifetime: SIGN_IN.lifetime,
  schema: underWaySchema,
};

export async function addSignInRoutes(routes: Hono, provider: Provider): Promise<void> {
  const { settings, log } = provider;
  const services = new Map<string, SignInService & { client: Client }>();
  for (const service of signInServices(settings))
    services.set(service.key, { ...service, client: await createClient(service, publicUrlOf(settings)) });
  const failed = (c: Context, locale: string, { name }: SignInService, error: unknown): Shown => {
    const clock = isClockFailure(error);
    log.warn(
      { service: name, ...describeFailure(error) },
      clock ? "a sign-in failed: check this machine's clock" : 'a sign-in failed',
    );
    return showPage(c, { locale, blocks: [say(clock ? 'pageClock' : 'pageFailed')], status: 502 });
  };

  routes.get('/oidc/jwks', (c) => {
    const keys = [...services.values()].flatMap(({ client }) =>
      client.keys.map(({ publicJwk }) => publicJwk),
    );
    return c.json({ keys: [...new Map(keys.map((key) => [`${key.kid} ${key.use}`, key])).values()] });
  });

  addWayBack(routes, provider, SIGN_IN);
  addWayOut(routes, provider, SIGN_IN, {
    async explain(key) {
      const service = services.get(key)?.name ?? '';
      return { blocks: [say('signInExplained', { service })], label: say('pageContinue', { service }) };
    },
    async begin(c, { account, subject: key, visitor }) {
      const service = services.get(key);
      if (!service) return showStale(c);
      try {
        const { url, state, secrets } = await service.client.begin();
        await saveDraft(provider, UNDER_WAY, account, { ...secrets, ...visitor, key }, { id: state });
        return c.redirect(url, 303);
      } catch (error) {
        return failed(c, visitor.locale, service, error);
      }
    },
  });

  routes.get('/oidc/callback', async (c) => {
    const signIn = await takeDraft(provider, UNDER_WAY, { id: handleOf(c.req.query('state')) });
    const service = signIn && services.get(signIn.value.key);
    if (!service) return showStale(c);
    const { id: state, account, value } = signIn;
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
      const found: Found = {
        source: 'oidc',
        issuer: service.issuer.href,
        assurance: service.ASSURANCE,
        identity,
        facts,
        ifNo: 'pageNoAge',
      };
      const code = await holdFinding(provider, SIGN_IN, account, { visitor: value, found });
      return c.redirect(doneUrl(provider, SIGN_IN, code), 303);
    } catch (error) {
      return failed(c, value.locale, service, error);
    }
  });
}
