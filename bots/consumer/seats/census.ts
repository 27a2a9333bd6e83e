import { after, DAY } from '../../../protocol/time.js';
import { enqueueChores, PRIORITY } from '../../runtime/jobs/jobs.js';
import { type Consumer, platformFor } from '../context.js';
import { gatesIn } from '../gates/find.js';
import { revocationKey } from '../members.js';
import type { Listed } from '../platform.js';
import { arriveAt, isNewcomerAt } from './arrivals.js';
import { rolesSeen } from './roles.js';

/** Finds the arrivals that were missed, and revoked members who got a role meanwhile: a page of members to a job, so that a rate limit loses no progress. */

/** After a longer outage, older arrivals are left to the panel. */
export const CATCH_UP_WINDOW = 30 * DAY;

function queuePage(consumer: Consumer, communityId: string, after: string): Promise<void> {
  const chore = {
    task: 'consumer.census',
    id: `${communityId}/${after}`,
    queue: communityId,
    priority: PRIORITY.bulk,
  };
  return enqueueChores(consumer.db, [chore]);
}

export async function startCensus(consumer: Consumer, ref: string): Promise<void> {
  const [gate] = await gatesIn(consumer, ref);
  if (gate) await queuePage(consumer, gate.communityId, '0');
}

/** `id` is `<community id>/<the last account id seen>`. */
export async function countPage(consumer: Consumer, id: string): Promise<void> {
  const [communityId = '', last = '0'] = id.split('/');
  const community = await consumer.db.community.findFirst({ where: { id: communityId, removedAt: null } });
  const page = community && (await platformFor(consumer, community.ref).listMembers?.(community.ref, last));
  if (!page) return;
  const since = after(consumer.now(), -CATCH_UP_WINDOW);
  const recent = page.members.filter(({ joinedAt }) => joinedAt > since);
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
          waiting: 'inside',
          at,
          screening,
          listed: true,
        });
    }
  }
  const markers = new Map(
    page.members.map((each) => [revocationKey(consumer, { communityId, ...each }).marker, each]),
  );
  for (const { marker } of await consumer.db.revocation.findMany({
    where: { communityId, marker: { in: [...markers.keys()] } },
  })) {
    const { account, roles } = markers.get(marker) as Listed;
    await rolesSeen(consumer, community.ref, account, roles);
  }
  if (page.next) await queuePage(consumer, communityId, page.next);
}
