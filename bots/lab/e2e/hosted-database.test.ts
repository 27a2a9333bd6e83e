import { describe, expect, onTestFinished, test } from 'vitest';
import { checkDatabase } from '../../cli/doctor/database.js';
import { Report } from '../../cli/doctor/report.js';
import { startWorker } from '../../runtime/jobs/worker.js';
import { createLog } from '../../runtime/log.js';
import { openDatabase } from '../../runtime/postgres/database.js';
import { migrate } from '../../runtime/postgres/migrate.js';
import { parseSettings } from '../../runtime/settings/settings.js';
import { until } from '../sandbox/stage.js';
import { createDatabase, query } from './support/database.js';
import { pgbouncer, startPooler } from './support/pooler.js';
import { pass, useWorld } from './support/world.js';

// What hosts hand out: a pooler's address, few connections, and an old encoding.

const url = await createDatabase();
const changed = (from: string, parts: Partial<URL>) => Object.assign(new URL(from), parts).href;
let logs = '';
const log = createLog('warn', {
  write(line) {
    logs += line;
  },
});

async function open(DATABASE_URL: string, env = {}) {
  const database = await openDatabase(parseSettings({ DATABASE_URL, ...env }), log);
  onTestFinished(database.close);
}

async function doctor(DATABASE_URL: string, env = {}) {
  const report = new Report();
  await checkDatabase(report, parseSettings({ DATABASE_URL, ...env }), [], {});
  return report.findings.filter(({ status }) => status === 'failed');
}

/** An empty database, whose owner may hold only so many connections. */
async function limitedTo(limit: number) {
  const direct = await createDatabase({ empty: true });
  const { pathname, password } = new URL(direct);
  const name = pathname.slice(1);
  await query(url, `CREATE ROLE ${name} LOGIN PASSWORD '${password}' CONNECTION LIMIT ${limit}`);
  await query(url, `ALTER DATABASE ${name} OWNER TO ${name}`);
  return { name, limited: changed(direct, { username: name }) };
}

describe('on a database that allows 6 connections', async () => {
  const { world, enroll, review } = await useWorld({ DATABASE_URL: (await limitedTo(6)).limited });

  // More at once than the pool holds, so that a transaction that waits for a second connection would hang.
  test('a crowd gets in on both platforms', async () => {
    const crowds = [world.discord, world.telegram].map(async (stage) => {
      const room = stage.addRoom('Night Owls', stage.addPerson('Admin'));
      await room.setUp(18, { assurance: 'self-declared' });
      const people = [1, 2, 3, 4].map((each) => stage.addPerson(`Member ${each}`));
      await Promise.all(people.map((person) => enroll(person, 30)));
      for (const person of people) room.join(person);
      await Promise.all(people.map((person) => pass(person, room)));
      await review(people[0], 18);
    });
    await Promise.all(crowds);
    expect(world.logs.filter((line) => /failed|restarted/.test(line))).toEqual([]);
  });
});

describe.skipIf(!pgbouncer)('behind PgBouncer', () => {
  test.each([
    ['transaction', 0],
    ['transaction', 1],
    ['statement', 0],
  ])('%s mode is refused while idle, with server_round_robin = %i', async (mode, rotates) => {
    const pooled = await startPooler(url, `pool_mode = ${mode}`, `server_round_robin = ${rotates}`);
    expect(await doctor(pooled)).toMatchObject([{ code: 'database_pooled' }]);
    // Now with several server connections to choose from.
    await Promise.all([1, 2].map(() => query(pooled, 'SELECT pg_sleep(0.1)')));
    await expect(open(pooled)).rejects.toMatchObject({ code: 'database_pooled' });
  });

  test('session mode works, and the worker stops being ready if the mode is changed under it', async () => {
    const pooled = await startPooler(url, 'pool_mode = session');
    await open(pooled);
    expect(await doctor(pooled)).toEqual([]);
    const worker = startWorker({
      url: pooled,
      connections: 2,
      tasks: { job: async () => {} },
      log,
      locks: [],
    });
    onTestFinished(worker.stop);
    await until('readiness', worker.isReady);
    await query(changed(pooled, { pathname: 'pgbouncer' }), "SET pool_mode = 'transaction'");
    await query(
      url,
      'SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = current_database() AND pid <> pg_backend_pid()',
    );
    await until('the refusal', () => logs.includes('database_pooled'));
    expect(worker.isReady()).toBe(false);
  });
});

test("doctor names the role's or the database's limit, when the setting or the minimum is above it", async () => {
  const { name, limited } = await limitedTo(15);
  const failure = (pattern: RegExp) => [
    { code: 'database_connections', message: expect.stringMatching(pattern) },
  ];
  expect(await doctor(limited)).toEqual([]);
  expect(await doctor(limited, { DATABASE_CONNECTIONS: '16' })).toMatchObject(failure(/allows 15 .* to 13/));
  expect(await doctor(url, { DATABASE_CONNECTIONS: '500' })).toMatchObject(failure(/allows 197 /));
  await query(url, `ALTER DATABASE ${name} CONNECTION LIMIT 5`);
  expect(await doctor(limited)).toMatchObject(failure(/allows 5 .* needs 6/));
});

test('a new LATIN1 database is left empty, and one that is already set up opens with a warning', async () => {
  const name = `${new URL(url).pathname.slice(1)}_latin`;
  await query(
    url,
    `CREATE DATABASE ${name} ENCODING 'LATIN1' LOCALE_PROVIDER libc LOCALE 'C' TEMPLATE template0`,
  );
  const latin = changed(url, { pathname: name });
  await expect(open(latin)).rejects.toMatchObject({ code: 'database_encoding' });
  expect(await query(latin, 'TABLE pg_stat_user_tables')).toEqual([]);
  await migrate(latin);
  await open(latin);
  expect(logs).toContain('encoding is LATIN1');
});
