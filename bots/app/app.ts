import type { Hono } from 'hono';
import type { Party } from '../../protocol/txt-record.js';
import { POLICY_PATH } from '../chat/policy-link.js';
import type { Consumer } from '../consumer/context.js';
import { makeUpForOutage } from '../consumer/gates/watch.js';
import { addConsumerRoutes, consumerServices, consumerTasks } from '../consumer/service.js';
import type { Provider } from '../provider/context.js';
import { addProviderRoutes } from '../provider/routes.js';
import { providerServices, providerTasks } from '../provider/service.js';
import { storeTrust } from '../provider/trust/apply.js';
import { createRoutes, listen } from '../runtime/http/server.js';
import type { Tasks } from '../runtime/jobs/jobs.js';
import { patiently, type Service } from '../runtime/jobs/loop.js';
import { startWorker } from '../runtime/jobs/worker.js';
import { type Database, openDatabase } from '../runtime/postgres/database.js';
import { claimInstallation } from '../runtime/postgres/installation.js';
import { keyInUse } from '../runtime/secrets/rekey.js';
import type { Settings } from '../runtime/settings/settings.js';
import { requireBots } from './bots.js';
import { addOperationsRoutes } from './health.js';
import { rememberSigningKey } from './keys.js';
import { listens } from './listens.js';
import { addProofRoute } from './own-address.js';
import { type Base, openConsumer, openProvider, providerDomain } from './sides.js';
import { addWalletRoutes } from './wallet-page.js';

type Bot = Service & { tasks?: Tasks };

export interface App extends Service {
  /** The HTTP listener's address, if there is one. */
  url?: string;
  routes: Hono;
  tasks: Tasks;
  database: Database;
  consumer?: Consumer;
  provider?: Provider;
}

/** The provider first, since the consumer's replies link to it. A chat library loads only if it is used. */
async function* connectBots(
  settings: Settings,
  { consumer, provider }: Pick<App, 'consumer' | 'provider'>,
  routes: Hono,
  signal?: AbortSignal,
): AsyncGenerator<Bot> {
  const { DISCORD_PROVIDER_TOKEN, TELEGRAM_PROVIDER_TOKEN, DISCORD_CONSUMER_TOKEN, TELEGRAM_CONSUMER_TOKEN } =
    settings;
  if (provider && DISCORD_PROVIDER_TOKEN) {
    const { startDiscordProvider } = await import('../discord/provider-bot.js');
    yield patiently(provider.log, () => startDiscordProvider(provider, DISCORD_PROVIDER_TOKEN), signal);
  }
  if (provider && TELEGRAM_PROVIDER_TOKEN) {
    const { startTelegramProvider } = await import('../telegram/provider-bot.js');
    yield patiently(
      provider.log,
      () => startTelegramProvider(provider, TELEGRAM_PROVIDER_TOKEN, routes),
      signal,
    );
  }
  if (consumer && DISCORD_CONSUMER_TOKEN) {
    const { startDiscordConsumer } = await import('../discord/consumer-bot.js');
    const bot = await patiently(
      consumer.log,
      () => startDiscordConsumer(consumer, DISCORD_CONSUMER_TOKEN),
      signal,
    );
    consumer.connections.discord = bot.isReady;
    yield bot;
  }
  if (consumer && TELEGRAM_CONSUMER_TOKEN) {
    const { startTelegramConsumer } = await import('../telegram/consumer-bot.js');
    const bot = await patiently(
      consumer.log,
      () => startTelegramConsumer(consumer, TELEGRAM_CONSUMER_TOKEN, routes),
      signal,
    );
    consumer.connections.telegram = bot.isReached;
    yield bot;
  }
}

/** Starts every bot that has a token, and resolves once they are connected. `signal` calls the start off. */
export async function startApp(base: Base, role?: Party, signal?: AbortSignal): Promise<App> {
  const { settings, log } = base;
  const sides = new Set(requireBots(settings, role).map(({ side }) => side));
  if (sides.has('provider')) providerDomain(settings);

  const database = await openDatabase(settings, log, { creates: true, sides: [...sides] }, base.tell);
  const services: Service[] = [{ stop: database.close }];
  // In reverse, so that jobs drain while the bots can still reach their platforms.
  const stop = async (): Promise<void> => {
    for (const service of services.splice(0).reverse()) await service.stop();
  };
  try {
    const provider = sides.has('provider') ? await openProvider(base, database) : undefined;
    const consumer = sides.has('consumer') ? await openConsumer(base, database, provider) : undefined;
    if (consumer) await rememberSigningKey(base, database.prisma, 'consumer', consumer.key);
    if (provider) await rememberSigningKey(base, database.prisma, 'provider', provider.key);
    // Only now have the keys shown that a database with no id is ours.
    if (settings.INSTALLATION_ID) await claimInstallation(database.prisma, settings);
    // Before any bot can take a press.
    if (provider) await storeTrust(provider);
    const routes = createRoutes(log);
    if (provider) await addProviderRoutes(routes, provider, !consumer);
    if (consumer) addConsumerRoutes(routes, consumer);
    if (provider) addProofRoute(routes, 'provider', provider.key);
    if (consumer) addProofRoute(routes, 'consumer', consumer.key);
    addWalletRoutes(routes);
    routes.get(POLICY_PATH, async (c) => (await import('./policy/page.js')).showPolicy(c, settings));
    const tasks = { ...(provider && providerTasks(provider)), ...(consumer && consumerTasks(consumer)) };
    for await (const bot of connectBots(settings, { consumer, provider }, routes, signal)) {
      services.push(bot);
      Object.assign(tasks, bot.tasks);
    }
    if (consumer) await makeUpForOutage(consumer);
    const locks = [consumer, provider].flatMap((side) => (side ? [keyInUse(side.vault.prefix)] : []));
    services.push(startWorker({ url: database.url, connections: database.budget.jobs, tasks, log, locks }));
    services.push(
      ...(consumer ? consumerServices(consumer) : []),
      ...(provider ? providerServices(provider) : []),
    );
    const isIdle = (): boolean => services.every((each) => each.isIdle?.() ?? true);
    const failed = Promise.race(services.flatMap((each) => each.failed ?? []));
    const wake = (): void => {
      for (const service of services) service.wake?.();
    };
    const paused = (): string[] => services.flatMap((each) => each.paused?.() ?? []);
    const app = { failed, routes, tasks, database, consumer, provider, isIdle, paused, wake, stop };
    if (!listens(settings, sides)) return app;
    // `stop` empties the list, so a draining process is no longer ready.
    addOperationsRoutes(
      routes,
      database.prisma,
      () => services.length > 0 && services.every((each) => each.isReady?.() ?? true),
    );
    const listener = await listen(routes, settings);
    services.push(listener);
    return { ...app, url: listener.url };
  } catch (error) {
    await stop();
    throw error;
  }
}
