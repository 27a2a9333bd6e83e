import type { Hono } from 'hono';
import { endorsedKey } from '../../protocol/zk/age-proof.js';
import { addCallbackRoute } from '../exchange/presenting.js';
import { findEntry } from '../exchange/registry.js';
import { statusPath } from '../exchange/status.js';
import type { Provider } from './context.js';
import { addExchangeRoute } from './exchange-route.js';
import { namesIssuers, takesAgeApps } from './sources/age-app/settings.js';
import { CALLBACK_PATH, takeIdentity } from './sources/credential.js';
import { takesYivi } from './sources/yivi/settings.js';

/** Whether the provider needs a listener even though no port was asked for. */
export function servesHttp({ settings }: Pick<Provider, 'settings'>, alone: boolean): boolean {
  return alone || settings.ALLOWED_CONSUMERS !== undefined || settings.signIns.length > 0;
}

export async function addProviderRoutes(routes: Hono, provider: Provider, alone: boolean): Promise<void> {
  const { signIns, ALLOWED_CONSUMERS } = provider.settings;
  // Beside its own consumer, a provider serves others only when told to.
  if (alone || ALLOWED_CONSUMERS) addExchangeRoute(routes, provider);
  if (signIns.length > 0) await (await import('./sources/oidc/routes.js')).addSignInRoutes(routes, provider);
  if (takesAgeApps(provider.settings))
    await (await import('./sources/age-app/routes.js')).addAgeAppRoutes(routes, provider);
  else if (namesIssuers(provider.settings))
    provider.log.warn('age apps are off, because PUBLIC_URL is not set');
  if (takesYivi(provider.settings))
    await (await import('./sources/yivi/routes.js')).addYiviRoutes(routes, provider);
  else if (provider.settings.YIVI) provider.log.warn('Yivi is off, because PUBLIC_URL is not set');
  addCallbackRoute(routes, CALLBACK_PATH, (text) => takeIdentity(provider, text));
  let bbsKey: object | undefined;
  routes.get('/v1/bbs-key', async (c) => {
    bbsKey ??= await endorsedKey({ providerDomain: provider.domain, key: provider.key });
    return c.json(bbsKey);
  });
  // Anyone may ask, so it gives neither the subject nor the reason.
  routes.get(statusPath(':id'), async (c) => {
    const entry = await findEntry(provider.db, c.req.param('id') ?? '');
    if (!entry)
      return c.json(
        { code: 'credential_unknown', message: 'No credential with that id is registered here.' },
        404,
      );
    return c.json({ credential_id: entry.id, status: entry.status, issuer_did: entry.issuer }, 200, {
      'cache-control': 'no-store',
    });
  });
}
