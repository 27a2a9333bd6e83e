import { verifyAudit } from '../../../consumer/audit/verify.js';
import type { Member } from '../community.js';
import { dateText, lastBirthday } from '../model/calendar.js';
import { prove } from '../people/proving.js';
import { leave, verify } from '../people/verifying.js';
import type { Simulation } from '../simulation.js';
import { holdsADate } from './leaks.js';

/** The last checks of a world, once everything has been put right. */

/** Reasons that the design allows, or that a moderator gave. */
const FAIR_REFUSAL = /already verified|three different ages|a lot of requests|revoked|asks: /;

/** An adult who is not in gets a review of their true date, and tries. The checks of cards and access do the rest. */
async function tryToPass(member: Member): Promise<void> {
  const { community, account } = member;
  const { scene, gate } = community;
  if (account.verdict(gate.terms.minAge, 1, scene.trust, scene.now) !== 'yes')
    await prove(member, 'review: true');
  const last = await verify(member, gate, 'shares');
  if (last && !FAIR_REFUSAL.test(last.text)) member.report('cannot_pass', `gets no card, but: ${last.text}`);
}

export async function checkAdultsCanPass(simulation: Simulation): Promise<void> {
  await simulation.everywhere(({ members, gate, scene, venue, plan }) => {
    const adults = [...members.values()].filter(
      (each) => each.name in plan.members && each.born <= lastBirthday(gate.terms.minAge, scene.now),
    );
    const outside = adults.filter((each) => !venue.hasAccess(each, gate) && !each.traits.shadowed);
    return Promise.all(outside.slice(0, 3).map((member) => member.act(() => tryToPass(member))));
  });
  await simulation.checkpoint();
}

/** Someone who shared a no comes back, and then their shadow. The community must read the same of both. */
export async function checkNoLooksLikeSilence(simulation: Simulation): Promise<void> {
  const { clock, communities } = simulation;
  const pairs = communities.flatMap(({ members, lost }) => {
    const member = lost
      ? undefined
      : [...members.values()].find((each) => each.shadow && each.pressed && !each.blurred);
    return member?.shadow && member.account.yeses.length === 0 ? [[member, member.shadow] as const] : [];
  });
  if (pairs.length === 0) return;
  simulation.settled = false;
  for (const [member] of pairs) leave(member);
  await clock.settle();
  const read: string[][] = [];
  for (const turn of [0, 1] as const) {
    const before = pairs.map(([{ community }]) => community.posts.length);
    await Promise.all(pairs.map((pair) => pair[turn].community.venue.enter(pair[turn])));
    await clock.settle();
    read.push(
      pairs.map(([{ community }], index) =>
        (community.posts.slice(before[index]).find((text) => text.startsWith('Welcome')) ?? '').replace(
          /<@\d+>/g,
          '@',
        ),
      ),
    );
  }
  for (const [index, [member]] of pairs.entries()) {
    const [own, shadows] = read.map((texts) => texts[index]);
    if (own !== shadows)
      member.report('no_shows', `is greeted with "${own}", and someone silent with "${shadows}"`);
  }
}

export async function checkWhatIsKept({ scene, operator, members }: Simulation): Promise<void> {
  const { database, consumer } = operator.app('consumer');
  const { prisma } = database;
  const births = members.map(({ born }) => dateText(born));
  const tables = await prisma.$queryRaw<{ name: string }[]>`
    SELECT format('%I.%I', schemaname, tablename) AS name FROM pg_tables WHERE schemaname IN ('consumer', 'graphile_worker')`;
  for (const { name } of tables)
    if (holdsADate(JSON.stringify(await prisma.$queryRawUnsafe(`SELECT t::text FROM ${name} t`)), births))
      scene.report('date_leaked', `A date of birth is in ${name}`);
  const [keys, communities] = [consumer ? [consumer.key.publicKey] : [], await prisma.community.findMany()];
  const [problem] = (await verifyAudit(prisma, { communities, keys, earlier: [] })).problems;
  if (problem) scene.report('audit_invalid', problem.message);
}
