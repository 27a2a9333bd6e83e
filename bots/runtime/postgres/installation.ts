import { randomUUID } from 'node:crypto';
import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import type pg from 'pg';
import { Refusal } from '../../../protocol/errors.js';
import type { Party } from '../../../protocol/txt-record.js';
import type { Prisma } from '../generated/client.js';
import type { Settings } from '../settings/settings.js';
import { connect } from './connect.js';

/** Whether the database that the settings lead to is the one that a command is meant for. */

export interface Need {
  /** Only `start` and the commands that add something may make a database. */
  creates?: boolean;
  /** Whose data the command works on. The credentials belong to neither side. */
  sides?: Party[];
}

export interface Contents {
  id?: string;
  /** The sides that have run on it. */
  sides: Party[];
  /** A reviewer can be appointed before the provider first runs. */
  hasReviewers: boolean;
}

async function hasTable(client: pg.ClientBase, name: string): Promise<boolean> {
  return (await client.query('SELECT to_regclass($1) IS NOT NULL AS found', [name])).rows[0].found;
}

/** Whose database this is. It has no id until it has been started with an `INSTALLATION_ID`. */
async function readInstallation(client: pg.ClientBase): Promise<string | undefined> {
  if (!(await hasTable(client, 'installation.identity'))) return undefined;
  return (await client.query('SELECT id FROM installation.identity')).rows[0]?.id;
}

/** Undefined if ofage has not set the database up. Works at any released migration, and writes nothing. */
export async function readContents(url: string): Promise<Contents | undefined> {
  const client = await connect(url);
  const hasRows = async (table: string, where = 'true'): Promise<boolean> =>
    (await hasTable(client, table)) &&
    (await client.query(`SELECT FROM ${table} WHERE ${where} LIMIT 1`)).rowCount === 1;
  try {
    if (!(await hasTable(client, 'consumer.data_keys'))) return undefined;
    const sides: Party[] = [];
    for (const side of ['consumer', 'provider'] as const)
      if (await hasRows(`${side}.data_keys`)) sides.push(side);
    const hasReviewers = await hasRows('provider.reviewers', 'appointed');
    return { id: await readInstallation(client), sides, hasReviewers };
  } catch (error) {
    throw new Refusal(
      'database_forbidden',
      `The database cannot be read (${(error as Error).message}). ` +
        'Check that Postgres is running and that the user in DATABASE_URL owns the database.',
    );
  } finally {
    await client.end();
  }
}

/** Whether reaching the server would create it. */
export function lacksCluster({ DATABASE_URL, DATA_DIR }: Settings): boolean {
  try {
    return !DATABASE_URL && !statSync(resolve(DATA_DIR, 'postgres'), { throwIfNoEntry: false });
  } catch {
    // A folder that cannot be read may well hold one. Starting it names the fault.
    return false;
  }
}

/** Where the database is, without the password. */
export function placeOf({ DATABASE_URL, DATA_DIR }: Settings): string {
  if (!DATABASE_URL) return resolve(DATA_DIR);
  const [, host, name] = /^.*(?:@|\/\/)([\w.:[\]-]+)\/([\w-]+)$/.exec(DATABASE_URL.split('?')[0] ?? '') ?? [];
  return host ? `"${name}" at ${host}` : 'what DATABASE_URL names';
}

function foreign(settings: Settings, id: string): Refusal {
  return new Refusal(
    'database_foreign',
    `The database in ${placeOf(settings)} belongs to another installation, and was left alone. Check the folder, ` +
      'DATA_DIR and DATABASE_URL, or load your own backup into an empty database with `ofage restore`. ' +
      `If this one is yours and .env was written again, put back the old .env, which holds its keys and INSTALLATION_ID=${id}`,
  );
}

/** Refuses a database that is another's, one that has been lost, and one with nothing for the command to read. */
export function checkNeed(settings: Settings, found: Contents | undefined, need: Need): void {
  const { INSTALLATION_ID: id, INSTALLATION_SIDES: recorded } = settings;
  if (id && found?.id && found.id !== id) throw foreign(settings, found.id);
  const absent = need.sides?.filter((side) => !found?.sides.includes(side)) ?? [];
  // Side by side, since each may have a database of its own.
  const lost = absent.filter((side) => recorded.includes(side));
  if (lost.length > 0)
    throw new Refusal(
      'database_lost',
      `This installation has run before, but the data of its ${lost.join(' and ')} is not in ${placeOf(settings)}. ` +
        'If this is the wrong folder, DATA_DIR or DATABASE_URL, correct that. If the disk was temporary or the ' +
        'database was replaced, load a backup with `ofage restore FILE`. To begin afresh on purpose, remove ' +
        'INSTALLATION_ID and INSTALLATION_SIDES from .env or the environment.',
    );
  const unused = absent.find((side) => side === 'consumer' || !found?.hasReviewers);
  if (!need.creates && (!found || unused)) throw noDatabase(settings, found && unused);
}

export function noDatabase(settings: Settings, side?: Party): Refusal {
  return new Refusal(
    'database_empty',
    `There is no ofage database${side ? ` of a ${side}` : ''} in ${placeOf(settings)}, so nothing was done. ` +
      `Run this in the folder, and with the settings, that the ${side ?? 'bots'} run${side ? 's' : ''} with.`,
  );
}

/** Gives the database an id unless it has one, and returns the one that holds. Safe in several processes at once. */
export async function claimInstallation(db: Prisma.TransactionClient, settings: Settings): Promise<string> {
  const wanted = settings.INSTALLATION_ID;
  await db.installation.createMany({ data: [{ id: wanted ?? randomUUID() }], skipDuplicates: true });
  const { id } = await db.installation.findFirstOrThrow();
  if (wanted && id !== wanted) throw foreign(settings, id);
  return id;
}
