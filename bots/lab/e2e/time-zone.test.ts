import { randomUUID } from 'node:crypto';
import { expect, test } from 'vitest';
import { generateKey } from '../../../protocol/keys.js';
import { sealEntry } from '../../consumer/audit/entry.js';
import { verifyAudit } from '../../consumer/audit/verify.js';
import { createLog } from '../../runtime/log.js';
import { connect } from '../../runtime/postgres/connect.js';
import { openDatabase } from '../../runtime/postgres/database.js';
import { parseSettings } from '../../runtime/settings/settings.js';
import { loadFixture, readFixture } from './release/fixture.js';

const TIMES = [
  '2027-03-28T01:30:00.000Z',
  '2027-03-28T02:30:00.120Z',
  '2027-03-28T03:30:00.000Z',
  '2027-10-31T02:30:00.000Z',
];

test('times that were written in and around a skipped hour verify, under any later zone', async () => {
  const url = await loadFixture(readFixture('8b9a988-berlin'));
  const [key, communityId] = [generateKey(), randomUUID()];
  const client = await connect(url);
  await client.query(
    "INSERT INTO consumer.communities (id, ref, name, locale) VALUES ($1, 'discord:1', '', 'en')",
    [communityId],
  );
  let previous = '';
  const entryAt = (time: string, index: number) => {
    const details = {
      roleName: 'Über "18"\n🦉',
      minAge: 18,
      providers: ['b', 'a'],
      demand: null,
      proofs: false,
    };
    const entry = sealEntry(
      { communityId, seq: index + 1, at: new Date(time), kind: 'gate', member: null, details, previous },
      key,
    );
    previous = entry.hash;
    return entry;
  };
  // As 8b9a988 wrote them: with no offset.
  for (const entry of TIMES.map(entryAt))
    await client.query(
      'INSERT INTO consumer.audit_entries SELECT * FROM json_populate_record(NULL::consumer.audit_entries, $1)',
      [JSON.stringify({ ...entry, at: entry.at.toISOString().slice(0, -1) })],
    );

  const open = () => openDatabase(parseSettings({ DATABASE_URL: url }), createLog('silent'));
  const upgraded = await open();
  await upgraded.prisma.auditEntry.create({ data: entryAt(TIMES[1]!, TIMES.length) });
  await upgraded.close();
  await client.query(`ALTER DATABASE ${client.database} SET timezone = 'America/New_York'`);
  const stored = await client.query(
    'SELECT at FROM consumer.audit_entries WHERE "communityId" = $1 ORDER BY seq',
    [communityId],
  );
  await client.end();
  expect(stored.rows.map(({ at }) => at.toISOString())).toEqual([...TIMES, TIMES[1]]);

  const { prisma, close } = await open();
  const communities = await prisma.community.findMany({ where: { id: communityId } });
  const report = await verifyAudit(prisma, { communities, keys: [key.publicKey], earlier: [] }).finally(
    close,
  );
  expect(report).toMatchObject({ valid: true, entries: 5 });
});
