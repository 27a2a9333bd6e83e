import { openProvider } from '../../app/sides.js';
import { pause } from '../../runtime/jobs/loop.js';
import { openDatabase } from '../../runtime/postgres/database.js';
import type { Environment } from '../../runtime/settings/env-file.js';
import type { Message } from '../sandbox/discord/index.js';
import type { DiscordPerson, DiscordRoom } from '../sandbox/discord-stage.js';
import { type Seen, until } from '../sandbox/stage.js';
import type { World } from '../sandbox/world.js';
import { percentile } from './measure.js';
import { residentMb, startProcess, stopProcess } from './process.js';
import { baseFrom, enrollAll, NO_RATE_LIMITS } from './rig.js';

/** All four bots in one real process, against the sandbox. */

const VERIFY = 'Verify my age';
const IDLE_MS = 10_000;
const STEADY = { warmUp: 60, count: 400, perSecond: 20 };
const BURST = { count: 1000, perSecond: 100 };

/** Starts each task on schedule, whether or not earlier ones have finished. */
async function atRate<T, R>(
  items: T[],
  perSecond: number,
  task: (item: T) => Promise<R>,
): Promise<PromiseSettledResult<R>[]> {
  return Promise.allSettled(
    items.map((item, index) => pause((index * 1000) / perSecond).then(() => task(item))),
  );
}

async function consentToGrant(
  { discord }: World,
  panel: Message,
  people: DiscordPerson[],
): Promise<number[]> {
  const { sandbox } = discord;
  const waiting = new Map<string, (card?: Message) => void>();
  const next = ({ user }: DiscordPerson): Promise<Message | undefined> =>
    new Promise((resolve, reject) => {
      waiting.set(user.id, resolve);
      setTimeout(reject, 30_000, new Error('A flow stalled.')).unref();
    });
  const stopListening = sandbox.onChange((change) => {
    if (change.type === 'role') waiting.get(change.user.id)?.();
    if (change.type !== 'message' || change.action !== 'created') return;
    const { channel } = change.message;
    if (channel.kind === 'dm') waiting.get(channel.user.id)?.(change.message);
  });
  const results = await atRate(people, STEADY.perSecond, async (person) => {
    const [card] = await Promise.all([next(person), sandbox.press(person.user, panel, VERIFY)]);
    const pressedAt = performance.now();
    const [grantedAt] = await Promise.all([
      next(person).then(() => performance.now()),
      sandbox.press(person.user, card as Message, 'Share'),
    ]);
    return grantedAt - pressedAt;
  });
  stopListening();
  return results.map((result) => (result.status === 'fulfilled' ? result.value : Number.POSITIVE_INFINITY));
}

async function populate(
  world: World,
  env: Environment,
  room: DiscordRoom,
  count: number,
): Promise<DiscordPerson[]> {
  const people = Array.from({ length: count }, (_, index) => world.discord.addPerson(`Member ${index}`));
  for (const person of people) room.join(person);
  const base = baseFrom(env);
  const database = await openDatabase(base.settings, base.log);
  await enrollAll(
    await openProvider(base, database),
    people.map(({ account }) => account),
  ).finally(database.close);
  return people;
}

export async function benchChat(world: World, env: Environment): Promise<Record<string, number>> {
  const { discord } = world;
  const { sandbox } = discord;
  sandbox.recordRequests = false;
  const room = discord.addRoom('Night Owls', discord.addPerson('Admin'));
  const people = await populate(world, env, room, STEADY.warmUp + STEADY.count + BURST.count);
  const bots = await startProcess({ ...env, ...NO_RATE_LIMITS });
  try {
    await room.setUp(18);
    const seen: Seen = await until('the panel', () =>
      room.admin.messages().find((message) => !message.private),
    );
    const panel = discord.raw(room.admin, seen);
    await pause(IDLE_MS);
    const idleRssMb = residentMb(bots);

    const latencies = (await consentToGrant(world, panel, people.slice(BURST.count))).slice(STEADY.warmUp);
    sandbox.ackLatencies.length = 0;
    await atRate(people.slice(0, BURST.count), BURST.perSecond, ({ user }) =>
      sandbox.press(user, panel, VERIFY),
    );
    return {
      consentToGrantP99Ms: percentile(latencies, 0.99),
      consentToGrantP50Ms: percentile(latencies, 0.5),
      idleRssMb,
      burstAcknowledged: sandbox.ackLatencies.filter((ms) => ms <= 3000).length,
      burstSlowestAckMs: percentile(sandbox.ackLatencies, 1),
    };
  } finally {
    await stopProcess(bots);
  }
}
