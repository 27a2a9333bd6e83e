import { createPool, openDatabase } from '../../runtime/postgres/database.js';
import type { Environment } from '../../runtime/settings/env-file.js';
import { bareFlows } from './bare.js';
import { inTurns } from './measure.js';
import { baseFrom, Rig } from './rig.js';

const ROUNDS = 5;
const FLOWS = 500;
const PEOPLE = (ROUNDS + 1) * FLOWS;

export type NewDatabase = () => Promise<Environment>;

export async function benchFlows(newDatabase: NewDatabase): Promise<Record<string, number>> {
  const rig = await Rig.start(await newDatabase(), PEOPLE);
  const { settings, log } = baseFrom(await newDatabase());
  const other = await openDatabase(settings, log);
  const pool = createPool(other.url, 10, log);
  try {
    const bare = await bareFlows(pool);
    const { aMs, bMs, aOverB } = await inTurns(
      ROUNDS,
      () => bare(FLOWS),
      () => rig.run(FLOWS),
    );
    return {
      flowsPerSecond: (FLOWS * 1000) / bMs,
      flowRatio: aOverB,
      bareFlowsPerSecond: (FLOWS * 1000) / aMs,
    };
  } finally {
    await pool.end();
    await other.close();
    await rig.stop();
  }
}

/** Filler in the community's own chain. It is unsigned, since appending reads only the head. */
async function withEntries(newDatabase: NewDatabase, entries: number): Promise<Rig> {
  const rig = await Rig.start(await newDatabase(), PEOPLE);
  const { prisma } = rig.database;
  await prisma.$executeRaw`
    INSERT INTO consumer.audit_entries ("communityId", seq, at, kind, member, details, previous, hash, signature)
    SELECT id, n, now(), 'admitted', md5(n::text), '{"minAge": 18}', md5(n::text), md5(n::text), repeat('x', 86)
    FROM consumer.communities, generate_series(2, ${entries}::int) n`;
  await prisma.community.updateMany({ data: { auditSeq: entries } });
  await prisma.$executeRaw`VACUUM ANALYZE consumer.audit_entries`;
  await prisma.$executeRaw`CHECKPOINT`;
  return rig;
}

export async function benchGrowth(newDatabase: NewDatabase): Promise<Record<string, number>> {
  const [large, small] = [await withEntries(newDatabase, 1_000_000), await withEntries(newDatabase, 100_000)];
  try {
    return {
      growthRatio: (
        await inTurns(
          ROUNDS,
          () => large.run(FLOWS),
          () => small.run(FLOWS),
        )
      ).aOverB,
    };
  } finally {
    await Promise.all([large.stop(), small.stop()]);
  }
}
