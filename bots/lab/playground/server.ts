import { addEvidence } from '../../provider/records/change.js';
import { listen } from '../../runtime/http/server.js';
import type { Service } from '../../runtime/jobs/loop.js';
import { createLog } from '../../runtime/log.js';
import type { Environment } from '../../runtime/settings/env-file.js';
import { Phone } from '../sandbox/phone.js';
import { World } from '../sandbox/world.js';
import { birthdayOf, type Chat } from './chat.js';
import { DiscordChat } from './discord-chat.js';
import { playgroundRoutes } from './routes.js';
import { TelegramChat } from './telegram-chat.js';

/** The page has no sign-in and shows dates of birth, so HOST never applies to it. */
const LOOPBACK = '127.0.0.1';

export interface Playground extends Service {
  url: string;
}

/** As from a roster, which a gate with the default assurance accepts. */
async function enroll(world: World, { people }: Chat): Promise<void> {
  const { provider } = world.app;
  for (const who of ['adult', 'teen'] as const) {
    const { account } = people[who];
    const date = birthdayOf(who, world.now());
    await provider.db.$transaction((tx) =>
      addEvidence(provider, tx, { account, date, born: 'on', source: 'roster' }),
    );
  }
}

/** Runs the real bots in a fresh sandbox, and serves a page to act in it. `env` is for those bots. */
export async function startPlayground(port?: number, env: Environment = {}): Promise<Playground> {
  const world = await World.create(env);
  world.telegram.sandbox.loseNothing();
  const phone = await Phone.start(world);
  const close = (): Promise<void> => world.close().finally(() => phone.close());
  try {
    const chats = { discord: new DiscordChat(world.discord), telegram: new TelegramChat(world.telegram) };
    const both = Object.values(chats);
    await world.start({ ...phone.env, REVIEWERS: both.map(({ people }) => people.admin.account).join(',') });
    for (const chat of both) await enroll(world, chat);
    const routes = playgroundRoutes(world, chats, phone, createLog('error'));
    const listener = await listen(routes, { HOST: LOOPBACK, PORT: port }).catch(() =>
      listen(routes, { HOST: LOOPBACK, PORT: 0 }),
    );
    return {
      url: listener.url,
      async stop() {
        await listener.stop();
        await close();
      },
    };
  } catch (error) {
    await close();
    throw error;
  }
}
