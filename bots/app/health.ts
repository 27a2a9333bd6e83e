import type { Hono } from 'hono';
import { collectDefaultMetrics, Gauge } from 'prom-client';
import { pause } from '../runtime/jobs/loop.js';
import { registry } from '../runtime/metrics.js';
import type { Tables } from '../runtime/postgres/tables.js';

const DATABASE_TIMEOUT_MS = 2000;

collectDefaultMetrics({ register: registry });
const backlog = new Gauge({
  name: 'ofage_backlog',
  help: 'Work that is due, across all replicas.',
  labelNames: ['queue'],
  registers: [registry],
});

async function measureBacklog(db: Tables<never>): Promise<void> {
  const [sizes = {}] = await db.$queryRaw<Record<string, bigint>[]>`
    SELECT (SELECT count(*) FROM graphile_worker.jobs) AS jobs,
      (SELECT count(*) FROM provider.inbox) AS inbox,
      (SELECT count(*) FROM consumer.seats WHERE "dueAt" <= now()) AS seats,
      (SELECT count(*) FROM consumer.gates WHERE fault IS NOT NULL) AS faulty_gates`;
  for (const [queue, size] of Object.entries(sizes)) backlog.set({ queue }, Number(size));
}

/** Whether a query works, without waiting for a dead connection to time out. */
async function inTime(query: Promise<unknown>): Promise<boolean> {
  const timer = new AbortController();
  const worked = await Promise.race([
    query.then(
      () => true,
      () => false,
    ),
    pause(DATABASE_TIMEOUT_MS, timer.signal),
  ]);
  timer.abort();
  return worked === true;
}

export function addOperationsRoutes(routes: Hono, db: Tables<never>, servicesReady: () => boolean): void {
  routes.get('/healthz', (c) => c.json({ alive: true }));
  routes.get('/readyz', async (c) => {
    const checks = { bots: servicesReady(), database: await inTime(db.$queryRaw`SELECT 1`) };
    return c.json(checks, checks.bots && checks.database ? 200 : 503);
  });
  routes.get('/metrics', async (c) => {
    if (!(await inTime(measureBacklog(db)))) backlog.reset();
    return c.body(await registry.metrics(), 200, { 'content-type': registry.contentType });
  });
}
