import { describe, expect, test } from 'vitest';
import { challengedSeat } from '../../../consumer/credentials/challenges.js';
import { until } from '../../sandbox/stage.js';
import { pass, sees, useWorld, VERIFY } from '../support/world.js';
import { expectAudit, loadFixture, publishKey, readFixture, rebuildChats } from './fixture.js';

describe.each(['8b9a988-utc', '8b9a988-berlin'])('the database %s, upgraded', async (name) => {
  const fixture = readFixture(name);
  let people, guild, group, log;
  const { world, settled, dump } = await useWorld(
    { ...fixture.env, DATABASE_URL: await loadFixture(fixture) },
    async (world) => {
      publishKey(world, fixture);
      ({ people, guild, group, log } = await rebuildChats(world, fixture));
    },
  );
  const posted = (person, key: string) =>
    person.messages().find(({ text }) => text === fixture.posted[key].text);
  const share = async (person) => person.press(await person.command('provider', 'consent'), 'Share');

  test('verifies against the old heads, and exports the same entries', () => expectAudit(world, fixture));

  test('runs the queued work, and collects the withdrawal', async () => {
    await until('the role that was queued', () => guild.hasAccess(people.ungranted));
    await until('the withdrawal', () => !guild.hasAccess(people.withdrawn));
    await until('the log line', () => /was admitted/.test(log.texts().join()));
    await people.uncarded.press(await sees(people.uncarded, /Your answer: Yes/), 'Share');
    await until('the role', () => guild.hasAccess(people.uncarded));
  });

  test('keeps the challenge, and the card, that were open', async () => {
    const { member } = await challengedSeat(world.app.consumer, fixture.nonce);
    expect(member.account).toBe(people.carded.account);
    await people.carded.press(posted(people.carded, 'card'), 'Share');
    await until('the role', () => guild.hasAccess(people.carded));
  });

  test("takes a press on a moderator's invitation, and answers from the roster", async () => {
    await people.rostered.press(posted(people.rostered, 'invitation'), VERIFY);
    await share(people.rostered);
    await until('the role', () => guild.hasAccess(people.rostered));
  });

  test('keeps the admission, the review and the link', async () => {
    const { reviewed, linked, talker } = people;
    expect((await reviewed.press(posted(reviewed, 'panel'), VERIFY)).text).toContain('already verified');
    expect((await reviewed.command('provider', 'mydata')).text).toMatch(/20 June 1985.*reviewer/);
    expect((await linked.command('provider', 'mydata')).text).toContain(reviewed.account);
    await settled();
    expect([guild.hasAccess(reviewed), group.hasAccess(talker)]).toEqual([true, true]);
  });

  test('lets the muted newcomer in by the link that they were given', async () => {
    const { muted, linked } = people;
    expect([group.isMember(muted), group.hasAccess(muted)]).toEqual([true, false]);
    await muted.press(await muted.press(posted(muted, 'prompt'), VERIFY), 'Share');
    await until('a voice', () => group.hasAccess(muted));
    await until('the prompt to go', () => !posted(muted, 'prompt'));
    group.join(linked);
    await pass(linked, group);
  });

  test('keeps the revocation until it is lifted', async () => {
    const { revoked, admin } = people;
    expect((await revoked.press(posted(revoked, 'panel'), VERIFY)).text).toContain('revoked');
    await admin.command('consumer', 'revoke', { member: revoked, lift: true }, guild);
    await pass(revoked, guild);
  });

  test('remembers the erasure without naming the account', async () => {
    expect(await dump('consumer', 'provider')).not.toContain(people.erased.account);
    const again = await people.erased.command('provider', 'enroll', { date: '1980-01-01' });
    expect(again.buttons.map(({ label }) => label)).not.toContain("Yes, that's right");
  });

  test('has an audit that carries on from the old heads', () => expectAudit(world, fixture));
});
