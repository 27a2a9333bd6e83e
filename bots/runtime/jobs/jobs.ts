import { Logger } from 'graphile-worker';
import { z } from 'zod';
import { Prisma } from '../generated/client.js';
import type { Tables } from '../postgres/tables.js';
import { PRIORITY } from './priority.js';

/** Jobs carry an id and nothing else, and are safe to run twice. */
export type Tasks = Record<string, (id: string) => Promise<void>>;

export const jobPayloadSchema = z.object({
  id: z.string(),
  failures: z.int().default(0),
  since: z.int().optional(),
});

// Its messages quote errors whole. The worker logs what is safe.
export const silentJobLogger = new Logger(() => () => {});

export interface JobOptions {
  priority?: number | Prisma.Sql;
  /** Whom the job is for, such as a community. One lane gets only some of a worker's slots. */
  lane?: string;
  /** The bot that it calls. While that whole bot is limited, the job is not started. */
  bot?: string;
}

export const LANE_FLAG = 'lane:';

/** SQL that adds a job, for a statement that has other work to do too. */
export function addJob(
  task: string,
  id: string,
  { priority = PRIORITY.waiting, lane, bot }: JobOptions = {},
): Prisma.Sql {
  const flags = [lane && LANE_FLAG + lane, bot && `bot:${bot}`].filter(Boolean);
  return Prisma.sql`graphile_worker.add_job(${task}, json_build_object('id', ${id}::text),
    priority => ${priority}::int, flags => ${flags}::text[])`;
}

/** Pass a transaction, and the job commits with it. */
export async function enqueue(
  db: Tables<never>,
  task: string,
  id: string,
  options?: JobOptions,
): Promise<void> {
  await db.$executeRaw`SELECT FROM ${addJob(task, id, options)}`;
}

export interface Chore {
  task: string;
  id: string;
  /** Chores in one queue run one at a time. */
  queue: string;
  priority: number;
}

/** Adds each chore unless it is already waiting or running. Not for use inside a transaction. */
export async function enqueueChores(db: Tables<never>, chores: Chore[]): Promise<void> {
  if (chores.length === 0) return;
  const keyOf = ({ task, id }: Chore): string => `${task}:${id}`;
  const there = await db.$queryRaw<{ key: string }[]>`
    SELECT key FROM graphile_worker.jobs WHERE key = ANY (${chores.map(keyOf)}::text[])`;
  const known = new Set(there.map(({ key }) => key));
  // A statement each: one that locked several jobs could deadlock with the worker that completes them.
  for (const chore of chores.filter((each) => !known.has(keyOf(each)))) {
    await db.$executeRaw`
      SELECT FROM graphile_worker.add_job(${chore.task}, json_build_object('id', ${chore.id}::text), ${chore.queue},
        priority => ${chore.priority}::int, job_key => ${keyOf(chore)}, job_key_mode => 'unsafe_dedupe')`;
  }
}
