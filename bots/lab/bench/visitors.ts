import { openProvider } from '../../app/sides.js';
import { pause } from '../../runtime/jobs/loop.js';
import { openDatabase } from '../../runtime/postgres/database.js';
import type { Environment } from '../../runtime/settings/env-file.js';
import type { Message } from '../sandbox/discord/index.js';
import { ROLE_CHANGES } from '../sandbox/discord/limits.js';
import type { DiscordPerson, DiscordRoom } from '../sandbox/discord-stage.js';
import type { Seen } from '../sandbox/stage.js';
import type { World } from '../sandbox/world.js';
import { atRate } from './measure.js';
import { baseFrom, enrollAll } from './rig.js';

/** Enrolled people who pass a gate in the Discord sandbox, under its real limits. */

export const VERIFY = 'Verify my age';

export interface Visitor {
  person: DiscordPerson;
  room: DiscordRoom;
}

/** `count` people, dealt out over the rooms in turn. */
export async function populate(
  world: World,
  env: Environment,
  rooms: DiscordRoom[],
  count: number,
): Promise<Visitor[]> {
  const visitors = Array.from({ length: count }, (_, index) => ({
    person: world.discord.addPerson(`Member ${index}`),
    room: rooms[index % rooms.length] as DiscordRoom,
  }));
  for (const { person, room } of visitors) room.guild.seat(person.user);
  const base = baseFrom(env);
  const database = await openDatabase(base.settings, base.log);
  await enrollAll(
    await openProvider(base, database),
    visitors.map(({ person }) => person.account),
  ).finally(database.close);
  return visitors;
}

/** Enough servers that `count` people never meet one's limit on roles. */
export function serversFor({ discord }: World, count: number): DiscordRoom[] {
  return Array.from({ length: Math.ceil(count / ROLE_CHANGES.calls) }, () =>
    discord.addRoom('Night Owls', discord.addPerson('Admin')),
  );
}

export async function setUp(rooms: DiscordRoom[]): Promise<void> {
  // Slowly, so that the bot's overall limit is not met.
  for (const room of rooms) await Promise.all([room.setUp(18), pause(120)]);
}

export function panelOf({ discord }: World, { admin }: DiscordRoom): Message {
  return discord.raw(admin, admin.messages().findLast(({ buttons }) => buttons[0]?.label === VERIFY) as Seen);
}

/** Milliseconds to the role, from the first press and from Share. A flow that stalls takes for ever. */
export async function passAll(
  world: World,
  visitors: Visitor[],
  perSecond: number,
): Promise<{ fromPress: number; fromShare: number }[]> {
  const { sandbox } = world.discord;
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
  const results = await atRate(visitors, perSecond, async ({ person, room }) => {
    const panel = panelOf(world, room);
    const pressedAt = performance.now();
    const [card] = await Promise.all([next(person), sandbox.press(person.user, panel, VERIFY)]);
    const sharedAt = performance.now();
    const [grantedAt] = await Promise.all([
      next(person).then(() => performance.now()),
      sandbox.press(person.user, card as Message, 'Share'),
    ]);
    return { fromPress: grantedAt - pressedAt, fromShare: grantedAt - sharedAt };
  });
  stopListening();
  const never = { fromPress: Number.POSITIVE_INFINITY, fromShare: Number.POSITIVE_INFINITY };
  return results.map((result) => (result.status === 'fulfilled' ? result.value : never));
}

/** A bot opens one DM at a time, so with a delay a faster pace would measure only the line for that. */
export function paced<T extends { count: number; perSecond: number }>(usual: T, delay: number): T {
  const perSecond = Math.min(usual.perSecond, 800 / delay);
  return { ...usual, perSecond, count: Math.ceil((usual.count * perSecond) / usual.perSecond) };
}
