import { providerBot } from '../provider/bot.js';
import type { Provider } from '../provider/context.js';
import type { Service } from '../runtime/jobs/loop.js';
import { connect, createClient } from './client.js';
import { createMessenger } from './messenger.js';
import { lineFor } from './rest.js';

export async function startDiscordProvider(provider: Provider, token: string): Promise<Service> {
  const client = createClient(provider.settings);
  const line = lineFor(client.rest, provider.settings);
  const messenger = createMessenger(line, provider, () => {});
  provider.messengers.discord = messenger;
  const options = {
    line,
    bot: providerBot(provider),
    token,
    setting: 'DISCORD_PROVIDER_TOKEN',
    userInstall: true,
    log: provider.log,
  };
  const service = await connect(client, options);
  if (client.isReady())
    provider.info.discord = {
      userId: client.user.id,
      applicationId: client.application.id,
      consentCommandId: line.commandIds.consent,
      get quarantined() {
        return messenger.isQuarantined();
      },
      get offline() {
        return !client.isConnected();
      },
    };
  return service;
}
