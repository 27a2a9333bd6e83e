import { randomUUID } from 'node:crypto';
import { rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { Refusal } from '../../../protocol/errors.js';
import { DAY, HOUR } from '../../../protocol/time.js';
import type { PrismaClient } from '../../runtime/generated/client.js';
import { listDaily } from '../../runtime/postgres/backup/daily.js';
import { readBackup, unwritable } from '../../runtime/postgres/backup/file.js';
import { backupFolder, describeDailyBackups } from '../../runtime/postgres/backup/schedule.js';
import type { Settings } from '../../runtime/settings/settings.js';
import type { Report } from './report.js';

const CHECK = 'Backups';
const COPY =
  'Copy the backups off this machine, and keep them apart from the keys (.env and DATA_DIR/secrets).';
const SEE_LOG = '`ofage start` makes one each day. If it is running, its log says what went wrong.';

export async function checkBackups(report: Report, settings: Settings, db: PrismaClient): Promise<void> {
  const [folder, keep] = [backupFolder(settings), settings.BACKUP_KEEP];
  const last = await db.backupSeries.findFirst();
  const all = await listDaily(folder).catch(({ code }) => {
    throw new Refusal(
      'backup_unreadable',
      `${folder} cannot be read (${code}). Check BACKUP_DIR and who owns it.`,
    );
  });
  const ageOf = (time: string): number => Date.now() - Date.parse(time);
  const left = all.filter(
    ({ series, day }) => keep === 0 || (series !== last?.id && ageOf(day) > (keep + 1) * DAY),
  );
  if (left[0])
    report.warn(
      CHECK,
      `This database will never remove ${left.length} of the daily backups there, such as ${left[0].path}. They may hold erased data, so delete them once nobody needs them.`,
    );
  if (keep === 0) return report.warn(CHECK, `${describeDailyBackups(settings)} ${COPY}`);
  // One that does not exist yet is made by the first backup.
  const probe = join(folder, `.doctor-${randomUUID()}`);
  await writeFile(probe, 'x')
    .catch((error) => {
      if (error.code !== 'ENOENT') throw unwritable(`BACKUP_DIR (${folder})`, error);
    })
    .finally(() => rm(probe, { force: true }));
  const newest = all.find(({ series, isDraft }) => series === last?.id && !isDraft);
  const elsewhere =
    last?.day && last.number > (newest?.number ?? 0)
      ? ` The one of ${last.day} was written to ${last.place}.`
      : '';
  if (!newest) return report.warn(CHECK, `There is none in ${folder} yet.${elsewhere} ${SEE_LOG} ${COPY}`);
  const age = ageOf(await readBackup(newest.path, async ({ header }) => header.createdAt));
  if (age < -HOUR)
    return report.warn(CHECK, `${newest.path} is dated in the future. Check the clock. ${COPY}`);
  const hours = Math.max(0, Math.round(age / HOUR));
  const old = hours > 48 ? `${Math.round(age / DAY)} days` : `${hours} hour${hours === 1 ? '' : 's'}`;
  const found = `The newest is ${old} old: ${newest.path}.${elsewhere}`;
  if (age > DAY + 2 * HOUR) report.warn(CHECK, `${found} ${SEE_LOG} ${COPY}`);
  else report.ok(CHECK, `${found} ${COPY}`);
}
