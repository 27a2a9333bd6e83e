import { type Command, InvalidArgumentError, Option } from 'commander';
import { z } from 'zod';
import type { Base } from '../app/sides.js';
import { createLog } from '../runtime/log.js';
import type { Database } from '../runtime/postgres/database.js';
import type { Need } from '../runtime/postgres/installation.js';
import { envFileWarnings, readEnvironment } from '../runtime/settings/env-file.js';
import { parseSettings, type Settings } from '../runtime/settings/settings.js';

/** What all commands share. Results go to standard output, and all else to standard error. */

export interface Common {
  json?: boolean;
}

export interface Timed extends Common {
  at?: Date;
}

export function subcommand(parent: Command, name: string, description: string): Command {
  return parent.command(name).description(description).option('--json', 'print the result as JSON');
}

/** A commander parser from a schema. A bad value is wrong usage. */
export function checked<T>(schema: z.ZodType<T>, hint?: string): (value: string) => T {
  return (value) => {
    const parsed = schema.safeParse(value.trim());
    if (parsed.success) return parsed.data;
    throw new InvalidArgumentError(`It ${hint ?? parsed.error.issues[0]?.message}.`);
  };
}

export function repeated<T>(parse: (value: string) => T[]): (value: string, earlier?: T[]) => T[] {
  return (value, earlier = []) => [...earlier, ...parse(value)];
}

export function atOption(): Option {
  // A time with no zone is UTC, like everything else here.
  const local = z.iso.datetime({ local: true }).transform((time) => `${time}Z`);
  const time = z
    .union([z.iso.datetime({ offset: true }), z.iso.date(), local])
    .transform((text) => new Date(text));
  return new Option('--at <time>', 'act as if it were this time').argParser(
    checked(time, 'must be a time such as 2026-10-01T09:00:00Z'),
  );
}

export function tell(text: string): void {
  process.stderr.write(`${text}\n`);
}

export function printJson(result: unknown): void {
  process.stdout.write(`${JSON.stringify(result)}\n`);
}

export function print(options: Common, result: object, text: string): void {
  if (options.json) printJson(result);
  else process.stdout.write(`${text}\n`);
}

/** What it takes to find the database, and to know that it is the right one. */
export const DATABASE_SETTINGS = [
  'DATABASE_URL',
  'DATABASE_CONNECTIONS',
  'DATA_DIR',
  'INSTALLATION_ID',
  'INSTALLATION_SIDES',
] as const;

/** With `names`, only those settings are read, so that a mistake in another does not stop the command. */
export function loadSettings(...names: (keyof Settings)[]): Settings {
  for (const { message } of envFileWarnings()) tell(`Warning: ${message}`);
  const environment = readEnvironment();
  return parseSettings(
    names.length > 0 ? Object.fromEntries(names.map((name) => [name, environment[name]])) : environment,
  );
}

export function baseFor(settings: Settings, at?: Date): Base {
  return { settings, log: createLog(settings.LOG_LEVEL), now: () => at ?? new Date(), tell };
}

/** For a command that runs as a service, and so may be started before Postgres. */
export async function awaitDatabase({ settings, log }: Base): Promise<void> {
  if (!settings.DATABASE_URL) return;
  const { waitForPostgres } = await import('../runtime/postgres/wait.js');
  await waitForPostgres(settings.DATABASE_URL, log);
}

export async function withDatabase<T>(
  base: Base,
  need: Need,
  work: (database: Database) => Promise<T>,
): Promise<T> {
  const { openDatabase } = await import('../runtime/postgres/database.js');
  const database = await openDatabase(base.settings, base.log, need, tell);
  try {
    return await work(database);
  } finally {
    await database.close();
  }
}
