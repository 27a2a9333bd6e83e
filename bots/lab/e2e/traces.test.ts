import { describe, expect, test } from 'vitest';
import { DAY, MINUTE } from '../../../protocol/time.js';
import { idOf } from '../../chat/chat.js';
import { prune as pruneConsumer } from '../../consumer/prune.js';
import { prune as pruneProvider } from '../../provider/prune.js';
import { useGates } from './support/gates.js';
import { cardFor } from './support/world.js';

describe.each(['discord', 'telegram'] as const)('on %s', async (platform) => {
  const { world, gate, newcomer, admitted, settled, skip, dump, prisma } = await useGates(platform);
  const stage = world[platform];

  async function age(milliseconds: number) {
    await skip(milliseconds);
    await pruneConsumer(world.app.consumer);
    await pruneProvider(world.app.provider);
  }

  async function erase(person) {
    const shown = await person.command('consumer', 'privacy');
    if (shown.buttons.length > 0) await person.press(shown, 'Erase my data');
    await settled();
  }

  test('over two months, moderators see the same of a no, a refusal and silence, ids included', async () => {
    const { room, run } = await gate();
    const log = room.addLogChannel();
    await run('gate log', { channel: log.id });
    const people = [await newcomer(room, 16), await newcomer(room), await newcomer(room)];
    const views: any[][] = people.map(() => []);
    async function look() {
      for (const [index, person] of people.entries()) {
        const from = stage.sandbox.requests.length;
        await run('ask', { member: person });
        await run('audit', { member: person });
        // All that the bot sent, with each id replaced by when it first appeared for this member.
        const sent = stage.sandbox.requests
          .slice(from)
          .map((each: any) => each.body?.data ?? each.body ?? each.params);
        views[index]!.push(
          sent
            .filter((each) => each?.content ?? each?.text)
            .map((each) => [each.content ?? each.text, each.components ?? each.reply_markup]),
        );
      }
    }
    await look();
    for (const [index, label] of ['Share', "Don't share", undefined].entries()) {
      const card = await cardFor(people[index]!, room);
      if (label) await people[index]!.press(card, label);
    }
    for (const days of [0, 31, 31]) {
      await age(days * DAY);
      await look();
    }
    const shapes = views.map((view, index) => {
      const ids: string[] = [];
      return JSON.stringify(view)
        .replaceAll(idOf(people[index]!.account), 'ACCOUNT')
        .replace(/[a-z]+_[\w-]{36,}/g, (id) => `#${ids.includes(id) ? ids.indexOf(id) : ids.push(id) - 1}`);
    });
    expect(shapes[0]).toMatch(/History of.*#0.*#0/);
    expect(new Set(shapes).size).toBe(1);
    expect(log.texts()).toHaveLength(1);
  });

  test('someone who erases their data, in any state, ends up in no table', async () => {
    const states: Record<string, (at: any) => Promise<any>> = {
      waiting: ({ room }) => newcomer(room),
      admitted: ({ room }) => admitted(room),
      async answeredNo({ room }) {
        const person = await newcomer(room, 16);
        await person.press(await cardFor(person, room), 'Share');
        return person;
      },
      async left({ room }) {
        const person = await newcomer(room);
        await cardFor(person, room);
        room.leave(person);
        // On Discord a DM needs a server in common.
        (await gate()).room.join(person);
        return person;
      },
      async revoked({ room, run }) {
        const person = await admitted(room);
        await run('revoke', { member: person, reason: 'spam' });
        return person;
      },
      async withdrawnWhileOff({ room, run }) {
        const person = await admitted(room);
        await run('gate off');
        await person.press(await person.command('provider', 'forget'), 'Erase my record');
        return person;
      },
      async duringFault({ room }) {
        const person = await admitted(room);
        room.setBotAllowed(false);
        return person;
      },
      admin: async ({ room }) => room.admin,
    };
    const erased: any[] = [];
    for (const [state, reach] of Object.entries(states)) {
      const at = await gate();
      const person = await reach(at);
      await settled();
      await erase(person);
      await person.press(await person.command('provider', 'forget'), 'Erase my record');
      erased.push({ state, person, room: at.room });
    }
    const inState = (name: string) => erased.find(({ state }) => state === name);
    expect((await inState('duringFault').person.command('consumer', 'privacy')).text).toContain(
      'still finishing',
    );
    for (const { room, person } of ['admitted', 'withdrawnWhileOff', 'waiting'].map(inState))
      expect(room.hasAccess(person)).toBe(false);
    const kept = async () => {
      const all = await dump('consumer', 'provider', 'graphile_worker');
      return erased.filter(({ person }) => all.includes(idOf(person.account))).map(({ state }) => state);
    };
    await age(MINUTE);
    expect(await kept()).toEqual(['duringFault']);
    await age(32 * DAY);
    expect(await kept()).toEqual([]);
  });

  test('a newcomer who leaves, and never erases, is forgotten after a month', async () => {
    const { room } = await gate();
    const person = await newcomer(room);
    room.leave(person);
    await age(MINUTE);
    await age(31 * DAY);
    expect(await prisma().member.count({ where: { account: person.account } })).toBe(0);
  });

  test.runIf(platform === 'discord')(
    'a restart neither stores nor kicks a member who erased their data',
    async () => {
      const { room } = await gate({ deadline: 30 });
      const person = await admitted(room);
      await erase(person);
      await world.start();
      await settled();
      await skip(60 * MINUTE);
      expect(room.isMember(person)).toBe(true);
      expect(await dump('consumer')).not.toContain(person.account);
    },
  );
});
