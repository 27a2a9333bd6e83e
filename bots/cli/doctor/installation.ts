import { accessSync, constants, existsSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { Refusal } from '../../../protocol/errors.js';
import type { Party } from '../../../protocol/txt-record.js';
import { checkKeysKept, compareSigningKey } from '../../app/keys.js';
import type { PrismaClient } from '../../runtime/generated/client.js';
import { checkNeed, placeOf, readContents } from '../../runtime/postgres/installation.js';
import { findSecret, SIGNING_KEY_SETTING } from '../../runtime/secrets/secrets.js';
import type { Settings } from '../../runtime/settings/settings.js';
import { askToRecord, keysAtRisk, linesToRecord } from '../installation.js';
import { checkPassing } from './passing.js';
import type { Report } from './report.js';

function checkCanMake(folder: string): void {
  let nearest = folder;
  while (!existsSync(nearest)) nearest = dirname(nearest);
  try {
    accessSync(nearest, constants.W_OK);
    if (statSync(nearest).isDirectory()) return;
  } catch {
    // Refused below.
  }
  throw new Refusal(
    'data_dir_unusable',
    `${folder} cannot be written. Set DATA_DIR to a folder that this user owns.`,
  );
}

/** Whether there is a database, and it is this installation's. With no `url`, there is no embedded server yet. */
export async function checkInstallation(
  report: Report,
  settings: Settings,
  sides: Party[],
  url?: string,
): Promise<boolean> {
  const risk = keysAtRisk(settings, sides);
  if (risk) report.warn('Keys', risk);
  const isOurs = await report.attempt('Installation', async () => {
    const found = url ? await readContents(url) : undefined;
    checkNeed(settings, found, { creates: true, sides });
    if (!found) {
      if (!url) checkCanMake(resolve(settings.DATA_DIR));
      report.warn(
        'Installation',
        `There is no ofage database in ${placeOf(settings)} yet. \`ofage start\` will make one. If it has run before, this is the wrong folder or the data is lost.`,
      );
      await checkPassing(report, settings, sides);
      return false;
    }
    if (found.sides.length === 0) return true;
    const lines = linesToRecord(settings, found.sides, found.id);
    if (Object.keys(lines).length > 0) report.warn('Installation', askToRecord(lines));
    else
      report.ok(
        'Installation',
        'A lost or replaced database would be noticed, as long as INSTALLATION_SIDES outlasts a redeployment.',
      );
    return true;
  });
  return isOurs === true;
}

/** False if a key is missing. */
export async function checkKeys(
  report: Report,
  settings: Settings,
  db: PrismaClient,
  side: Party,
): Promise<boolean> {
  const check = `The ${side}'s keys`;
  if (!(await report.attempt(check, () => checkKeysKept(db, settings, side).then(() => true)))) return false;
  await report.attempt(check, async () => {
    const key = findSecret(settings, SIGNING_KEY_SETTING[side]);
    const warning = key && (await compareSigningKey(db, settings, side, key));
    if (warning?.breaksAudit) report.fail(check, 'key_replaced', warning.message);
    else if (warning) report.warn(check, warning.message);
  });
  return true;
}
