import { Refusal } from '../../../protocol/errors.js';
import type { Party } from '../../../protocol/txt-record.js';
import type { Backup, Batch } from '../../runtime/postgres/backup/format.js';

/** The provider answers for the registry. Neither side takes the other database's series of daily backups. */
const TABLES: Record<Party, RegExp> = {
  consumer: /^consumer\.|^installation\.identity$/,
  provider: /^provider\.|^credentials\.(?!challenges$)|^installation\.identity$/,
};

/** One side's tables and jobs. The other's never reach the database. */
export function sideOf({ header, batches }: Backup, side: Party): Backup {
  async function* kept(): AsyncGenerator<Batch> {
    let found = false;
    for await (const batch of batches) {
      if ('queue' in batch)
        yield { ...batch, rows: batch.rows.filter(([task]) => task?.startsWith(`${side}.`)) };
      else if (TABLES[side].test(batch.table)) {
        found ||= batch.table === `${side}.data_keys`;
        yield batch;
      }
    }
    if (!found)
      throw new Refusal(
        'backup_lacks_side',
        `No ${side} has used the database in this backup. Check the file and --role.`,
      );
  }
  return { header, batches: kept() };
}
