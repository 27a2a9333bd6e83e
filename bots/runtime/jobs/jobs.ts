import { Logger } from 'graphile-worker';
import { z } from 'zod';
import { Prisma } from '../generated/client.js';
import type { Tables } from '../postgres/tables.js';

/** Jobs carry an id and nothing else, and are safe to run twice. */
export type Tasks = Record<string, (id: string) => Promise<void>>;

export const jobPayloadSchema = z.object({ id: z.string(), failures: z.int().default(0) });

// Its messages quote errors whole. The worker logs what is safe.
export const silentJobLogger = new Logger(() => () => {});

/** SQL that adds a job, for a statement that has other work to do too. */
export function addJob(task: string, id: string): Prisma.Sql {
  return Prisma.sql`graphile_worker.add_job(${task}, json_build_object('id', ${id}::text))`;
}

/** Pass a transaction, and the jobs commit with it. */
export async function enqueue(db: Tables<never>, task: string, ...ids: string[]): Promise<void> {
  if (ids.length === 0) return;
  await db.$executeRaw`
    SELECT FROM graphile_worker.add_jobs(ARRAY(
      SELECT (${task}::text, json_build_object('id', id), NULL, NULL, NULL, NULL, NULL, NULL)::graphile_worker.job_spec
      FROM unnest(${ids}::text[]) AS id))`;
}

/** For sweeps: a job that is already waiting is not added again. */
export async function enqueueOnce(db: Tables<never>, task: string, ids: string[]): Promise<void> {
  if (ids.length === 0) return;
  await db.$executeRaw`
    SELECT graphile_worker.add_job(${task}, json_build_object('id', id), job_key => ${task} || ':' || id,
      job_key_mode => 'preserve_run_at')
    FROM unnest(${ids}::text[]) AS id`;
}

/** Thrown by an adapter when its platform has said how long to wait. */
export class RetryLater extends Error {
  override readonly name = 'RetryLater';

  constructor(readonly milliseconds: number) {
    super('The platform asked for a pause.');
  }
}

const LONGEST_RETRY_DELAY = 8000;

/** Capped low, so that work resumes within seconds of an outage however long it was. */
export function retryDelay(failures: number, error: unknown): number {
  return error instanceof RetryLater
    ? error.milliseconds
    : Math.min(250 * 2 ** failures, LONGEST_RETRY_DELAY);
}
