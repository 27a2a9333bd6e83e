import { randomUUID } from 'node:crypto';
import type { Party } from '../../protocol/txt-record.js';
import type { Database } from '../runtime/postgres/database.js';
import { claimInstallation } from '../runtime/postgres/installation.js';
import { DATA_KEY_SETTING, SIGNING_KEY_SETTING, secretsFolder } from '../runtime/secrets/secrets.js';
import { editEnvFile } from '../runtime/settings/edit-env-file.js';
import { parseSettings, type Settings } from '../runtime/settings/settings.js';
import { tell } from './command.js';

/** What the settings must hold for a lost database to be noticed, and for a lost disk to be survived. */

type Lines = Record<string, string>;

/** The settings that have yet to be recorded, now that `sides` have a database. */
export function linesToRecord(settings: Settings, sides: Party[], id: string = randomUUID()): Lines {
  const recorded = settings.INSTALLATION_SIDES;
  return {
    ...(!settings.INSTALLATION_ID && { INSTALLATION_ID: id }),
    ...(sides.some((side) => !recorded.includes(side)) && {
      INSTALLATION_SIDES: [...new Set([...recorded, ...sides])].sort().join(','),
    }),
  };
}

export function askToRecord(lines: Lines): string {
  return [
    'A lost database would go unnoticed until you set this in .env or the environment. Sides that share their ' +
      'settings, as under Compose, take one id and are both listed.',
    ...Object.entries(lines).map(([name, value]) => `  ${name}=${value}`),
  ].join('\n');
}

/** With the database elsewhere, nothing else suggests that `DATA_DIR` must last. */
export function keysAtRisk(settings: Settings, sides: Party[]): string | undefined {
  const names = sides
    .flatMap((side) => [SIGNING_KEY_SETTING[side], DATA_KEY_SETTING[side]])
    .filter((name) => !settings[name]);
  if (!settings.DATABASE_URL || names.length === 0) return undefined;
  return (
    `ofage keeps ${names.join(', ')} only in ${secretsFolder(settings)}, and the database is of no use without its keys. ` +
    "If that disk is temporary, they will be lost. Copy each file's contents into the setting of the same name."
  );
}

/**
 * The database gets no id that the settings cannot be given too. Otherwise the two databases under Compose would
 * each make up their own, and one `.env` could not name both.
 */
async function record(settings: Settings, { prisma }: Database, sides: Party[]): Promise<void> {
  const names = Object.keys(linesToRecord(settings, sides));
  if (names.length === 0) return;
  // The environment would override the file.
  const written =
    names.every((name) => process.env[name] === undefined) &&
    (await editEnvFile(async ({ INSTALLATION_ID, INSTALLATION_SIDES }) => {
      // The other side may have written since the settings were read.
      const present = parseSettings({
        INSTALLATION_ID: settings.INSTALLATION_ID ?? INSTALLATION_ID,
        INSTALLATION_SIDES,
      });
      const id = await claimInstallation(prisma, { ...settings, INSTALLATION_ID: present.INSTALLATION_ID });
      return linesToRecord(present, sides, id);
    }));
  if (written)
    tell(
      `Recorded ${names.join(' and ')} in .env, so that a lost or replaced database is noticed. ` +
        'If you deploy or back up a copy of .env, copy it again now.',
    );
  else
    tell(
      `Warning: ${askToRecord(linesToRecord(settings, sides, (await prisma.installation.findFirst())?.id))}`,
    );
}

/** For `start`, once its sides have opened their database. */
export async function settleInstallation(
  settings: Settings,
  database: Database,
  sides: Party[],
): Promise<void> {
  await record(settings, database, sides);
  const risk = keysAtRisk(settings, sides);
  if (risk) tell(`Warning: ${risk}`);
}
