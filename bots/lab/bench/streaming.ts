import { answerBoundRequest } from '../../../protocol/bound.js';
import { generateKey } from '../../../protocol/keys.js';
import { encodeToken } from '../../../protocol/token.js';
import { openConsumer, openProvider } from '../../app/sides.js';
import { changeCommunity } from '../../consumer/audit/append.js';
import { ensureCommunity } from '../../consumer/members.js';
import { openDatabase } from '../../runtime/postgres/database.js';
import type { NewDatabase } from './flows.js';
import { peakMb } from './process.js';
import { baseFrom } from './rig.js';
import { sampleRequest } from './verify.js';

const AT_ONCE = 2000;
const SIZES = { '20k': 20_000, '100k': 100_000 };

/** Peak memory of `audit verify` and `audit export` on a real, signed chain, at two lengths. */
export async function benchStreaming(newDatabase: NewDatabase): Promise<Record<string, number>> {
  const env = await newDatabase();
  const base = baseFrom(env);
  const database = await openDatabase(base.settings, base.log);
  try {
    const consumer = await openConsumer(base, database, await openProvider(base, database));
    const { id } = await ensureCommunity(consumer, {
      ref: 'discord:1',
      name: 'Night Owls',
      locale: 'en',
      channel: '1',
    });
    const [key, now] = [generateKey(), new Date()];
    const response = answerBoundRequest(sampleRequest('discord:1', key, now), {
      answer: true,
      assurance: 'reviewed',
      key,
      now,
    });
    const details = {
      answer: true,
      proof: { token: encodeToken(response), key: key.publicKey.spki, keySource: 'dns' as const },
    };
    const figures: Record<string, number> = {};
    let entries = 0;
    for (const [name, size] of Object.entries(SIZES)) {
      for (; entries < size; entries += AT_ONCE) {
        await changeCommunity(consumer, id, async ({ record }) => {
          for (let index = 0; index < AT_ONCE; index += 1) record({ kind: 'answered', details });
        });
      }
      const [verifying, exporting] = await Promise.all([
        peakMb(env, ['audit', 'verify']),
        peakMb(env, ['audit', 'export']),
      ]);
      Object.assign(figures, { [`auditVerify${name}Mb`]: verifying, [`auditExport${name}Mb`]: exporting });
    }
    return figures;
  } finally {
    await database.close();
  }
}
