import type { Hono } from 'hono';
import { providerBot } from '../provider/bot.js';
import type { Provider } from '../provider/context.js';
import type { Service } from '../runtime/jobs/loop.js';
import { connect } from './client.js';
import { createMessenger } from './send.js';

export async function startTelegramProvider(
  provider: Provider,
  token: string,
  routes: Hono,
): ReturnType<typeof connect> {
  let isReached: Service['isReached'];
  const service = await connect({
    side: 'provider',
    context: provider,
    bot: providerBot(provider),
    token,
    routes,
    kinds: ['message', 'callback_query'],
    attach(speaker) {
      provider.messengers.telegram = createMessenger(speaker);
      provider.info.telegram = {
        username: speaker.username,
        get offline() {
          return isReached?.() !== true;
        },
      };
      return undefined;
    },
  });
  isReached = service.isReached;
  return service;
}
