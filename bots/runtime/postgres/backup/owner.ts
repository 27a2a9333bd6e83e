import { Refusal } from '../../../../protocol/errors.js';
import type { Batch } from './format.js';

/** Whose a backup is, read from its own rows, so that one from an earlier release can tell too. */

const SIDES = ['consumer.data_keys', 'provider.data_keys'];
const INSTALLATION = 'installation.identity';
const SERIES = 'installation.backups';
/** The series' latest number, which each daily backup and each restore raises. */
const NUMBER = 'number';
const CONTENTS = ['consumer.communities', 'provider.people', 'credentials.registry', 'credentials.wallets'];

/** Some ids from each of those tables that has rows. */
export type Owner = Map<string, (string | null | undefined)[]>;

export function noteOwner(owner: Owner, batch: Batch): void {
  if (!('table' in batch) || ![...SIDES, INSTALLATION, SERIES, ...CONTENTS].includes(batch.table)) return;
  if (batch.table === SERIES) owner.set(NUMBER, [batch.rows[0]?.[batch.columns.indexOf('"number"')]]);
  const column = batch.columns.indexOf('"id"');
  owner.set(
    batch.table,
    batch.rows.map((row) => row[column]),
  );
}

export function checkSuccessor(file: string, earlier: Owner, later: Owner): void {
  const hasContents = (owner: Owner): boolean => CONTENTS.some((table) => owner.has(table));
  if (hasContents(earlier) && !hasContents(later))
    throw new Refusal(
      'database_empty',
      `This database is empty and the backup in ${file} is not, so it was left alone. ` +
        'Run this with the .env and DATA_DIR that the bots use, or give another file name.',
    );
  const continues = (table: string): boolean =>
    earlier.get(table)?.some((id) => later.get(table)?.includes(id)) ?? true;
  // Keys get rotated, so they decide only where there is no id. Two sides with a database each share one id.
  const isSame =
    earlier.has(INSTALLATION) || earlier.has(SERIES)
      ? continues(INSTALLATION) &&
        continues(SERIES) &&
        SIDES.every((side) => later.has(side) || !earlier.has(side))
      : SIDES.every(continues);
  if (!isSame)
    throw new Refusal(
      'backup_foreign',
      `${file} is the backup of another installation or database, or of the one that a restore replaced, and was ` +
        'left alone. Move it away, or give another file name.',
    );
  if (Number(earlier.get(NUMBER)?.[0]) > Number(later.get(NUMBER)?.[0]))
    throw new Refusal(
      'backup_newer',
      `${file} is newer than this database, and was left alone. If the bots have moved to another database, run this ` +
        'with their settings. If you restored an older backup on purpose, move the file away.',
    );
}
