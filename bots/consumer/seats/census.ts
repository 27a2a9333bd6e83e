import { after, DAY } from '../../../protocol/time.js';
import type { Community } from '../../runtime/generated/client.js';
import { enqueueChores } from '../../runtime/jobs/jobs.js';
import { PRIORITY } from '../../runtime/jobs/priority.js';
import { RetryLater } from '../../runtime/jobs/retry.js';
import { type Consumer, platformFor } from '../context.js';
import { gatesIn } from '../gates/find.js';
import { revocationKey } from '../members.js';
import type { Listed } from '../platform.js';
import { arriveAt, isNewcomerAt } from './arrivals.js';
import { memberSeen } from './roles.js';

/** Finds the arrivals that were missed, and revoked members who got a role meanwhile: a page of members to a job, so that a rate limit loses no progress. */

/** After a longer outage, older arrivals are left to the panel. */
export const CATCH_UP_WINDOW = 30 * DAY;

/** The place is kept in the community's row, because a job must not name an account. */
async function startAfter({ db }: Consumer, id: string, censusAfter: string): Promise<void> {
  await db.community.updateMany({ where: { id }, data: { censusAfter } });
  await enqueueChores(db, [{ task: 'consumer.census', id, queue: id, priority: PRIORITY.bulk }]);
}

export async function startCensus(consumer: Consumer, ref: string): Promise<void> {
  const [gate] = await gatesIn(consumer, ref);
  if (gate) await startAfter(consumer, gate.communityId, '0');
}

/** `id` is the community's. Earlier releases added `/<the last account id seen>`. */
export async function countPage(consumer: Consumer, id: string): Promise<void> {
  const { db } = consumer;
  const [communityId = '', carried] = id.split('/');
  const community = await db.community.findUnique({ where: { id: communityId } });
  if (!community) return;
  const { ref, removedAt, censusAfter } = community;
  if (carried) return startAfter(consumer, communityId, censusAfter ?? carried);
  if (censusAfter === null) return;
  const page = removedAt ? undefined : await platformFor(consumer, ref).listMembers?.(ref, censusAfter);
  if (page) await catchUp(consumer, community, page.members);
  const data = { censusAfter: page?.next ?? null };
  const { count } = await db.community.updateMany({ where: { id: communityId, censusAfter }, data });
  // With no row changed, a new census has begun meanwhile.
  if (page?.next || count === 0) throw new RetryLater(0);
}

async function catchUp(consumer: Consumer, community: Community, members: Listed[]): Promise<void> {
  const communityId = community.id;
  const since = after(consumer.now(), -CATCH_UP_WINDOW);
  const recent = members.filter(({ joinedAt }) => joinedAt > since);
  for (const gate of await gatesIn(consumer, community.ref)) {
    const seats = await consumer.db.seat.findMany({
      where: {
        gateId: gate.id,
        member: { communityId, account: { in: recent.map(({ account }) => account) } },
      },
      select: { member: { select: { account: true } } },
    });
    const seated = new Set(seats.map(({ member }) => member.account));
    for (const { account, joinedAt: at, screening } of recent) {
      if (seated.has(account) || isNewcomerAt(gate, at))
        await arriveAt(consumer, gate, {
          ref: community.ref,
          account,
          where: 'inside',
          at,
          screening,
          listed: true,
        });
    }
  }
  const markers = new Map(
    members.map((each) => [revocationKey(consumer, { communityId, ...each }).marker, each]),
  );
  for (const { marker } of await consumer.db.revocation.findMany({
    where: { communityId, marker: { in: [...markers.keys()] } },
  })) {
    await memberSeen(consumer, community.ref, markers.get(marker) as Listed);
  }
}
