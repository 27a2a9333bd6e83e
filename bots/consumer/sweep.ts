import { SECOND } from '../../protocol/time.js';
import { type Chore, enqueueChores } from '../runtime/jobs/jobs.js';
import { loop, type Service } from '../runtime/jobs/loop.js';
import { PRIORITY } from '../runtime/jobs/priority.js';
import type { Consumer } from './context.js';
import { isDue, isOverdue } from './seats/backlog.js';

/** In sweeps. */
const QUIET_AFTER = 8;

/** Every chore that is due, by the rows that call for it. Deadlines live in rows, so a restart loses none. */
export async function dueChores(consumer: Consumer): Promise<Chore[]> {
  const now = consumer.now();
  const running = Object.keys(consumer.platforms);
  const { waiting, bulk } = PRIORITY;
  return consumer.db.$queryRaw<Chore[]>`
    SELECT 'consumer.' || task AS task, due.id, priority,
      -- A check takes several calls. Many at once would share out the bot's limit so thinly that none finished.
      CASE WHEN task = 'recheck' THEN 'checks ' || split_part(c.ref, ':', 1) || (hashtext(c.id::text) & 1) ELSE c.id::text END AS queue
    FROM (
      SELECT 'backlog' AS task, g."communityId" || '/' || s.line AS id, g."communityId" AS community,
        min(s.priority) AS priority
      FROM consumer.seats s JOIN consumer.gates g ON g.id = s."gateId" WHERE ${isDue(now)} GROUP BY 2, 3
      UNION ALL
      SELECT DISTINCT 'backlog', g."communityId" || '/deadlines', g."communityId", ${bulk}::int
      FROM consumer.seats s JOIN consumer.gates g ON g.id = s."gateId" WHERE ${isOverdue(now)}
      UNION ALL
      SELECT DISTINCT 'prompt', g.id::text, g."communityId", ${waiting}::int
      FROM consumer.seats s JOIN consumer.gates g ON g.id = s."gateId"
      WHERE s.phase = 'unprompted' AND g.enabled AND NOT EXISTS (
        SELECT FROM consumer.troubles WHERE "communityId" = g."communityId" AND subject = g.id::text
          AND kind = 'gateChannelLost' AND "quietSince" IS NULL)
      UNION ALL
      SELECT DISTINCT 'tidy', g.id::text, g."communityId", ${bulk}::int
      FROM consumer.prompts p JOIN consumer.gates g ON g.id = p."gateId"
      WHERE NOT EXISTS (SELECT FROM consumer.seats WHERE "promptId" = p.id)
      UNION ALL
      SELECT DISTINCT 'queue', g.id::text, g."communityId", ${waiting}::int
      FROM consumer.requests r JOIN consumer.seats s ON s.id = r."seatId" JOIN consumer.gates g ON g.id = s."gateId"
      WHERE r."retryAt" <= ${now}
      UNION ALL
      SELECT 'holders', id::text, "communityId", ${bulk}::int FROM consumer.gates
      WHERE enabled AND ("listedUpTo" IS NOT NULL OR ("moveIn" = 'announced' AND "moveInBy" <= ${now} AND "heldSince" IS NULL))
      UNION ALL
      SELECT 'resume', id::text, "communityId", ${bulk}::int FROM consumer.gates WHERE "heldUntil" <= ${now}
      UNION ALL
      SELECT 'recheck', id::text, "communityId", CASE WHEN fault IS NULL THEN ${bulk}::int ELSE ${waiting}::int END
      FROM consumer.gates WHERE "recheckAt" <= ${now}
      UNION ALL
      SELECT 'log', id::text, id, ${bulk}::int FROM consumer.communities l
      WHERE "logChannel" IS NOT NULL AND "loggedSeq" < "auditSeq" AND NOT EXISTS (
        SELECT FROM consumer.troubles WHERE "communityId" = l.id AND kind = 'logChannelLost' AND "quietSince" IS NULL)
    ) due JOIN consumer.communities c ON c.id = due.community
    WHERE split_part(c.ref, ':', 1) = ANY (${running}::text[]) AND (c."removedAt" IS NULL OR task = 'backlog')`;
}

/** Returns whether anything was due. */
export async function sweep(consumer: Consumer): Promise<boolean> {
  const chores = await dueChores(consumer);
  await enqueueChores(consumer.db, chores);
  return chores.length > 0;
}

/** Sweeps every second, or every other once nothing has been due for a while. */
export function sweeping(consumer: Consumer): Service {
  let quietFor = 0;
  return loop({ name: 'the sweep', interval: SECOND, log: consumer.log }, async () => {
    const rests = quietFor > QUIET_AFTER && quietFor % 2 === 0;
    quietFor = !rests && (await sweep(consumer)) ? 0 : quietFor + 1;
  });
}
