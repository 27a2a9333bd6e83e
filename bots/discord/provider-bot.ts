import { providerBot } from '../provider/bot.js';
import type { Provider } from '../provider/context.js';
import type { Service } from '../runtime/jobs/loop.js';
import { connect, createClient } from './client.js';
import { createMessenger } from './rest.js';

export async function startDiscordProvider(provider: Provider, token: string): Promise<Service> {
  const client = createClient(provider.settings);
  provider.messengers.discord = createMessenger(client.rest);
  const options = {
    bot: providerBot(provider),
    token,
    setting: 'DISCORD_PROVIDER_TOKEN',
    userInstall: true,
    log: provider.log,
  };
  const service = await connect(client, options);
  if (client.isReady())
    provider.info.discord = { userId: client.user.id, applicationId: client.application.id };
  return service;
}
