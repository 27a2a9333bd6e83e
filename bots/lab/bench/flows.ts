import { createPool, openDatabase } from '../../runtime/postgres/database.js';
import type { Environment } from '../../runtime/settings/env-file.js';
import { bareFlows } from './bare.js';
import { fillerSql } from './filler.js';
import { inTurns } from './measure.js';
import { baseFrom, Rig } from './rig.js';

const ROUNDS = 5;
const FLOWS = 500;
const ENTRIES_EACH = 10;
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

/** Filler in the community itself. The chain is unsigned, since appending reads only its head. */
async function withMembers(newDatabase: NewDatabase, members: number): Promise<Rig> {
  const rig = await Rig.start(await newDatabase(), PEOPLE);
  const { prisma } = rig.database;
  for (const sql of fillerSql(await prisma.gate.findFirstOrThrow(), members, ENTRIES_EACH))
    await prisma.$executeRawUnsafe(sql);
  await prisma.$executeRaw`VACUUM ANALYZE`;
  await prisma.$executeRaw`CHECKPOINT`;
  return rig;
}

export async function benchGrowth(newDatabase: NewDatabase): Promise<Record<string, number>> {
  const [large, small] = [await withMembers(newDatabase, 100_000), await withMembers(newDatabase, 10_000)];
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
