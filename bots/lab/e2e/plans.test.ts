import pg from 'pg';
import { expect, test, vi } from 'vitest';
import { attendDropped } from '../../consumer/checks/former.js';
import { recheckCredentials } from '../../consumer/credentials/recheck.js';
import { prune as pruneConsumer } from '../../consumer/prune.js';
import { voidReviews } from '../../provider/control/voiding.js';
import { prune as pruneProvider } from '../../provider/prune.js';
import { storeRoster } from '../../provider/roster/store.js';
import { recheckCredentials as recheckEvidence } from '../../provider/sources/credential.js';
import { connect } from '../../runtime/postgres/connect.js';
import { fillerSql } from '../bench/filler.js';
import { useGates } from './support/gates.js';

const ROWS = Number(process.env.OFAGE_PLAN_ROWS ?? 20_000);
const { world, gate, admitted, newcomer, review, reviewer, settled, skip, prisma } =
  await useGates('discord');

/** The most rows that any one step of a plan looked at. */
function mostRead(node): number {
  const own = node['Relation Name']
    ? (node['Actual Rows'] + (node['Rows Removed by Filter'] ?? 0)) * node['Actual Loops']
    : 0;
  return Math.max(own, ...(node.Plans ?? []).map(mostRead));
}

test('no command of a member or moderator, and no sweep, reads more than a handful of rows', {
  timeout: 60_000 + ROWS,
}, async () => {
  const { room, run } = await gate({ deadline: 30 });
  const client = await connect(world.env.DATABASE_URL!);
  await client.query('SET session_replication_role = replica');
  for (const sql of fillerSql(await prisma().gate.findFirstOrThrow(), ROWS)) await client.query(sql);
  await client.query('RESET session_replication_role; ANALYZE');

  const spy = vi.spyOn(pg.Client.prototype, 'query');
  const [person, other] = [await admitted(room), await admitted(room), await newcomer(room)];
  await review(person, 18);
  for (const name of ['mydata', 'consent', 'link', 'credential']) await person.command('provider', name);
  await reviewer.command('provider', 'review');
  await run('ask', { member: other });
  await run('revoke', { member: other, reason: 'spam' });
  await run('audit', { member: other });
  await room.admin.command('consumer', 'privacy');
  await voidReviews(world.app.provider, reviewer.account);
  await storeRoster(world.app.provider, [{ account: other.account, dateOfBirth: '2020-01-01' }]);
  await person.press(await person.command('provider', 'forget'), 'Erase my record');
  await person.press(await person.command('consumer', 'privacy'), 'Erase my data');
  await skip(31 * 60_000);
  for (const chore of [pruneConsumer, recheckCredentials, attendDropped]) await chore(world.app.consumer);
  for (const chore of [pruneProvider, recheckEvidence]) await chore(world.app.provider);
  await settled();
  const queries = new Map(
    spy.mock.calls.map(([query, values]: any) => [query.text ?? query, query.values ?? values]),
  );
  spy.mockRestore();
  await world.stop();

  const costly: string[] = [];
  let explained = 0;
  for (const [text, values] of queries) {
    if (!/(consumer|provider)"?\./.test(text) || /^\s*INSERT/.test(text)) continue;
    // The test's own question whether the bots are quiet.
    if (text.includes('count(*) FROM graphile_worker.jobs')) continue;
    await client.query('BEGIN; SET LOCAL session_replication_role = replica');
    // Its entries are already there.
    const again = text.includes('INSERT INTO consumer.audit_entries') ? ' ON CONFLICT DO NOTHING' : '';
    const { rows } = await client.query(
      `EXPLAIN (ANALYZE, FORMAT JSON) ${text}${again}`,
      Array.isArray(values) ? values : [],
    );
    await client.query('ROLLBACK');
    explained += 1;
    if (mostRead(rows[0]['QUERY PLAN'][0].Plan) > 1000)
      costly.push(text.replace(/SELECT "[^()]*? FROM/g, 'SELECT … FROM'));
  }
  await client.end();
  expect(explained).toBeGreaterThan(80);
  expect(costly).toEqual([]);
});
