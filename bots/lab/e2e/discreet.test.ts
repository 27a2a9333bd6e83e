import { describe, expect, test, vi } from 'vitest';
import { DAY, MINUTE } from '../../../protocol/time.js';
import { idOf } from '../../chat/chat.js';
import { RateLimited } from '../../exchange/calls.js';
import { nextMessage, until } from '../sandbox/stage.js';
import { PROVIDER } from '../sandbox/world.js';
import { useGates } from './support/gates.js';
import { cardFor, labels, pass, sees, VERIFY } from './support/world.js';

const NAME = 'Velvet Lounge';
const codeIn = ({ text }) => /🔒 \w{4}/u.exec(text)?.[0];

describe.each(['discord', 'telegram'] as const)('on %s', async (platform) => {
  const { world, gate, newcomer, settled, skip, dump, prisma, enroll } = await useGates(platform);

  /** The first press, on whatever the community shows them. */
  function pressVerify(person) {
    const shown = person
      .messages()
      .findLast((seen) => seen.from === 'consumer' && labels(seen).includes(VERIFY));
    return nextMessage(
      person,
      ({ from }) => from === 'provider',
      () => person.press(shown, VERIFY),
    );
  }

  test('two presses admit, and nothing that the provider gets, keeps or logs names the community', async () => {
    const submit = vi.spyOn(world.app.consumer.providers.get(PROVIDER)!, 'submit');
    const { room } = await gate({ discreet: true }, NAME);
    const people = [await newcomer(room), await newcomer(room)];
    expect(submit).not.toHaveBeenCalled();
    for (const person of people) {
      const card = await pressVerify(person);
      const code = codeIn(await sees(person, /Your code is/))!;
      expect(card.text).toContain(`${code} asks`);
      await person.press(card, 'Share');
      await until('access', () => room.hasAccess(person));
      expect((await person.command('provider', 'mydata')).text).toMatch(
        new RegExp(`\\d{4}: Yes.* for ${code}`),
      );
    }

    const stored = await dump('provider');
    const tokens = [...submit.mock.calls.flat(), ...stored.match(/eyJ[\w-]+/g)!];
    const everything = [
      stored,
      ...tokens.map((token) => Buffer.from(token, 'base64url')),
      ...world.logs,
    ].join();
    const { id, gates } = await prisma().community.findUniqueOrThrow({
      where: { ref: room.ref },
      include: { gates: true },
    });
    expect(everything).toContain(people[0]!.account);
    for (const secret of [NAME, idOf(room.ref).replace('-', ''), id, gates[0]!.id])
      expect(everything).not.toContain(secret);
    const requests = await prisma().receivedRequest.findMany({
      where: { account: { in: people.map(({ account }) => account) } },
    });
    expect(new Set(requests.map(({ community }) => community)).size).toBe(2);
    submit.mockRestore();
  });

  test('renewal, withdrawal and the limit of three ages still work', async () => {
    const { room } = await gate({ discreet: true, days: 8 });
    const person = await newcomer(room);
    await pass(person, room);
    await settled();
    await skip(7 * DAY);
    await pass(person, room);
    await settled();
    await skip(2 * DAY);
    expect(room.hasAccess(person)).toBe(true);
    const mine = await person.command('provider', 'mydata');
    await person.press(mine, labels(mine)[0]!);
    await until('access to end', () => !room.hasAccess(person));

    // Nobody can come back until Telegram's kick is over.
    await settled();
    if (!room.isMember(person)) room.join(person);
    for (const age of [19, 20]) await room.setUp(age).then(() => cardFor(person, room));
    await room.setUp(21);
    expect((await person.command('consumer', 'verify', {}, room)).text).toContain('three different ages');
  });

  test('a request that was queued before the gate turned discreet is never sent', async () => {
    const { room } = await gate({}, NAME);
    const submit = vi
      .spyOn(world.app.consumer.providers.get(PROVIDER)!, 'submit')
      .mockRejectedValue(new RateLimited('shared'));
    await (await newcomer(room)).command('consumer', 'verify', {}, room);
    await room.setUp(18, { discreet: true });
    submit.mockRestore();
    await skip(2 * MINUTE);
    expect(await prisma().sentRequest.count({ where: { retryAt: { not: null } } })).toBe(0);
    expect(await prisma().receivedRequest.count({ where: { community: room.ref } })).toBe(0);
  });

  test('set-up says what still shows', async () => {
    const { room } = await gate();
    const { text } = await room.setUp(18, { discreet: true });
    expect(text).toMatch(/What still shows.*gate\.example\.test.*runs both bots/s);
    expect(text.includes('is in this server, so it can see')).toBe(platform === 'discord');
  });

  test.runIf(platform === 'telegram')('a request to join takes two presses too', async () => {
    const { room } = await gate({ discreet: true });
    const person = world.telegram.addPerson('Member');
    await enroll(person, 30);
    (room as any).chat.requestToJoin(person.user);
    await settled();
    expect(await prisma().receivedRequest.count({ where: { account: person.account } })).toBe(0);
    const card = await pressVerify(person);
    expect(codeIn(card)).toBe(codeIn(await sees(person, /Your code is/)));
    await person.press(card, 'Share');
    await until('access', () => room.hasAccess(person));
  });
});
