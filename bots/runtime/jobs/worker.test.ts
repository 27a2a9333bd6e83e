import { afterEach, beforeEach, expect, test } from 'vitest';
import { createDatabase } from '../../lab/e2e/support/database.js';
import { until } from '../../lab/sandbox/stage.js';
import { createLog } from '../log.js';
import { openDatabase } from '../postgres/database.js';
import { parseSettings } from '../settings/settings.js';
import { enqueue, enqueueChores } from './jobs.js';
import { pause } from './loop.js';
import { RetryLater } from './retry.js';
import { startWorker } from './worker.js';

let database, db, worker, logs: string, ran: string[];
const log = createLog('debug', {
  write(line) {
    logs += line;
  },
});
const start = (job = async (_id: string) => {}, stallMs?: number) => {
  const tasks = { job: (id: string) => job(id).then(() => void ran.push(id)) };
  worker = startWorker({ url: database.url, connections: 2, tasks, log, locks: [], stallMs });
};

beforeEach(async () => {
  [logs, ran] = ['', []];
  database = await openDatabase(parseSettings({ DATABASE_URL: await createDatabase() }), log);
  db = database.prisma;
});
afterEach(() => worker.stop().then(database.close));

function gate() {
  let open = () => {};
  const opened = new Promise<void>((resolve) => {
    open = resolve;
  });
  return { opened, open };
}

test('one lane cannot take every slot', async () => {
  const { opened, open } = gate();
  for (let index = 0; index < 60; index += 1) await enqueue(db, 'job', 'slow', { lane: 'a' });
  await enqueue(db, 'job', 'quick', { lane: 'b' });
  start(async (id) => void (id === 'slow' && (await opened)));
  await until('the other lane', () => ran.length > 0).finally(open);
  await until('the rest', () => ran.length === 61);
  expect(ran[0]).toBe('quick');
});

test("a limit on one bot pauses that bot's jobs, and no others", async () => {
  let tries = 0;
  start(async (id) => {
    if (id === 'first' && ++tries === 1) throw new RetryLater(1500, 'bot');
  });
  await enqueue(db, 'job', 'first', { bot: 'a' });
  await until('the limit', () => tries);
  await enqueue(db, 'job', 'same bot', { bot: 'a' });
  await enqueue(db, 'job', 'other bot', { bot: 'b' });
  await until('all three', () => ran.length === 3);
  expect(ran[0]).toBe('other bot');
});

test('a chore that is running is not added again', async () => {
  const { opened, open } = gate();
  let starts = 0;
  start(async () => void (++starts && (await opened)));
  const chore = { task: 'job', id: 'once', queue: 'a', priority: 0 };
  await enqueueChores(db, [chore]);
  await until('its start', () => starts);
  await enqueueChores(db, [chore]);
  open();
  await until('its end', async () => (await db.$executeRaw`SELECT FROM graphile_worker.jobs`) === 0);
  expect(starts).toBe(1);
});

test("a worker that cannot record a job's end is logged, fails readiness and is replaced", async () => {
  await db.$executeRawUnsafe(`DO $$ BEGIN
    CREATE FUNCTION fail() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RAISE deadlock_detected; END';
    CREATE TRIGGER fail BEFORE DELETE ON graphile_worker._private_jobs FOR EACH ROW EXECUTE FUNCTION fail();
  END $$`);
  start();
  await until('readiness', worker.isReady);
  await enqueue(db, 'job', 'before');
  await until('the failure', () => logs.includes('the job worker failed') && !worker.isReady());
  await db.$executeRaw`DROP FUNCTION fail CASCADE`;
  await enqueue(db, 'job', 'after');
  await until('the next job', () => ran.includes('after') && worker.isReady());
});

test('so is one whose slots are all stuck', async () => {
  const { opened, open } = gate();
  start(async (id) => void (id === 'stuck' && !logs.includes('stopped making') && (await opened)), 1000);
  for (let index = 0; index < 24; index += 1) await enqueue(db, 'job', 'stuck');
  await pause(200);
  await enqueue(db, 'job', 'behind');
  await until('the stall', () => logs.includes('stopped making progress') && !worker.isReady());
  await until('the next job', () => ran.includes('behind')).finally(open);
});

test('a chore that queued its successor, and whose worker then died, leaves no row behind', async () => {
  const chore = { task: 'job', id: 'chore', queue: 'a', priority: 0 };
  await enqueueChores(db, [chore]);
  await db.$executeRaw`UPDATE graphile_worker._private_jobs SET locked_by = 'dead', locked_at = now() - interval '1 minute'`;
  await db.$executeRaw`SELECT FROM graphile_worker.add_job('job', '{"id": "next"}', 'a', job_key => 'job:chore')`;
  start();
  await until('an empty queue', async () => (await db.$executeRaw`SELECT FROM graphile_worker.jobs`) === 0);
  expect(ran).toEqual(['next']);
});
