import { afterAll, beforeAll, expect, test } from 'vitest';
import { type Evidence, judge, RECOVERY_BOUND_MS } from '../bench/faults/checks.js';
import { gatherEvidence } from '../bench/faults/evidence.js';
import { Fleet } from '../bench/faults/fleet.js';
import { inspect } from '../bench/faults/round.js';
import { runFaults } from '../bench/faults/run.js';
import type { TelegramPerson, TelegramRoom } from '../sandbox/telegram-stage.js';

// One round of `npm run faults`: real processes, and every kind of fault.

const fleet = await Fleet.create();
let run: Awaited<ReturnType<typeof runFaults>>;
beforeAll(async () => {
  run = await runFaults(fleet, { count: 30, seed: 1 });
}, 400_000);
afterAll(() => fleet.close());

test('nothing is lost and nobody slips in, through every kind of fault', () => {
  expect(run.report.violations).toEqual([]);
  expect(run.report).toMatchObject({
    people: { yes: 17, no: 5, decline: 4, silent: 4 },
    acknowledged: 22,
    admitted: 17,
  });
});

const who = (evidence: Evidence, intent: string) => evidence.stories.find((each) => each.intent === intent)!;

function print(evidence: Evidence, text: string) {
  evidence.processes[0]!.output += text;
}

test.each<[string, string, (evidence: Evidence) => unknown]>([
  ['a person who never got through', 'person_stuck', (e) => (who(e, 'decline').finished = false)],
  ['consents that were not stored', 'consent_lost', (e) => e.consents.splice(0)],
  [
    'a consent that nobody gave',
    'consent_invented',
    (e) => e.consents.push({ request: 'new', account: who(e, 'silent').account, yes: false }),
  ],
  ['a lost verdict', 'verdict_missing', (e) => e.verdicts.pop()],
  ['a second verdict', 'verdict_twice', (e) => e.verdicts.push(e.verdicts[0]!)],
  ['a no taken for a yes', 'verdict_wrong', (e) => (e.verdicts.find(({ yes }) => !yes)!.yes = true)],
  ['a yes left outside', 'access_late', (e) => (who(e, 'yes').hasAccess = false)],
  ['a slow admission', 'access_late', (e) => (who(e, 'yes').accessAt = Date.now() + RECOVERY_BOUND_MS)],
  ['a minor who was let in', 'access_unearned', (e) => (who(e, 'no').accessAt = Date.now())],
  ['access before consent', 'access_unearned', (e) => (who(e, 'yes').accessAt = 1)],
  ['an admission after a refusal', 'access_unearned', (e) => e.admitted.push(who(e, 'decline').account)],
  ['a broken audit', 'audit_invalid', (e) => (e.auditValid = false)],
  ['a crash', 'process_exited', (e) => e.processes[0]!.crashes.push('It exited with 1')],
  ['a printed bot token', 'secret_printed', (e) => print(e, fleet.world.telegram.bots.provider.token)],
  ['a printed date of birth', 'secret_printed', (e) => print(e, who(e, 'no').born)],
  ['a stored date of birth', 'date_leaked', (e) => (e.stored += who(e, 'no').born)],
  ['a fault that hit nothing', 'fault_never_fired', (e) => (e.fired.dnsAway = 0)],
])('the checks notice %s', (_, code, spoil) => {
  const evidence = structuredClone(run.evidence);
  spoil(evidence);
  expect([...judge(evidence)].map((violation) => violation.code)).toContain(code);
});

test("the simulation's checks notice a stranger who can write, and its watchers an answer in public", async () => {
  const group = fleet.communities.find(({ venue }) => venue.platform === 'telegram')!;
  const { chat } = group.venue.room as TelegramRoom;
  const stranger = group.member('Stranger', {
    age: 15,
    daysSinceBirthday: 0,
    way: 'self: true',
    door: 'walk',
  });
  chat.seat((stranger.person as TelegramPerson).user);
  expect((await inspect(group)).map(([code]) => code)).toContain('unentitled_in');

  const { sandbox, bots } = fleet.world.telegram;
  await fetch(`${sandbox.apiUrl}/bot${bots.consumer.token}/sendMessage`, {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify({ chat_id: chat.id, text: 'Your answer: No' }),
  });
  const evidence = { ...run.evidence, ...(await gatherEvidence(fleet)) };
  expect([...judge(evidence)].map(({ code }) => code)).toContain('private_in_public');
});
