import { setFlagsFromString } from 'node:v8';
import { type Command, Option } from 'commander';
import { z } from 'zod';
import { Refusal } from '../../../protocol/errors.js';
import type { Provider } from '../../provider/context.js';
import { describeAges } from '../../provider/roster/ages.js';
import type { RosterRow } from '../../provider/roster/check.js';
import type { Counts } from '../../provider/roster/store.js';
import { DOUBTS, type ReadOptions } from '../../provider/roster/table.js';
import { describeError } from '../../runtime/log.js';
import type { Settings } from '../../runtime/settings/settings.js';
import {
  atOption,
  baseFor,
  checked,
  loadSettings,
  print,
  printJson,
  repeated,
  subcommand,
  type Timed,
  tell,
  withDatabase,
} from '../command.js';
import { withBar } from '../progress.js';

interface Options
  extends Timed,
    Pick<ReadOptions, 'dateOrder' | 'sheet' | 'hiddenRows' | 'accept' | 'only' | 'skipLines'> {
  dryRun?: boolean;
  dateColumn?: string;
  discordColumn?: string;
  telegramColumn?: string;
  accountColumn?: string;
}

const MOST_NAMED = 50;

async function withProvider<T>(
  settings: Settings,
  { at, creates }: { at?: Date; creates?: boolean },
  work: (provider: Provider) => Promise<T>,
): Promise<T> {
  const base = baseFor(settings, at);
  const { openProvider } = await import('../../app/sides.js');
  return withDatabase(base, { creates, sides: ['provider'] }, async (database) =>
    work(await openProvider(base, database)),
  );
}

async function tellEnded(provider: Provider, rows: RosterRow[]): Promise<void> {
  const { wouldEnd } = await import('../../provider/roster/store.js');
  const accounts = await wouldEnd(provider, rows);
  const more = accounts.length > MOST_NAMED ? `, and ${accounts.length - MOST_NAMED} more` : '';
  tell(`Admissions that this file ends: ${accounts.slice(0, MOST_NAMED).join(', ') || 'none'}${more}.`);
}

/** A dry run needs no database, so it makes none, and does not fail for want of one. */
async function rehearse(rows: RosterRow[], at?: Date): Promise<void> {
  const unknown = 'Whose admission would end is not known';
  const elsewhere = `${unknown}. To see that, run this where the provider's settings and database are.`;
  try {
    const settings = loadSettings();
    if (settings.PROVIDER_DOMAIN)
      await withProvider(settings, { at }, (provider) => tellEnded(provider, rows));
    else tell(elsewhere);
  } catch (error) {
    if (error instanceof Refusal && error.code === 'database_empty') return tell(elsewhere);
    const reason = error instanceof Refusal ? error.message : JSON.stringify(describeError(error));
    tell(`${unknown}, since the provider's records could not be read: ${reason}`);
  }
}

async function store(rows: RosterRow[], at?: Date): Promise<Counts> {
  const { storeRoster } = await import('../../provider/roster/store.js');
  return withProvider(loadSettings(), { at, creates: true }, async (provider) => {
    await tellEnded(provider, rows);
    return withBar('Storing', (progress) => storeRoster(provider, rows, progress));
  });
}

function summary({ added, changed, unchanged, erased, under13, heldBack, withdrawn }: Counts): string {
  return [
    `Accounts added: ${added}. Changed: ${changed}. Unchanged: ${unchanged}.`,
    `Skipped because they erased their record: ${erased}. Under 13, so no date was kept: ${under13}.`,
    `Held back until a review, because they were found to be under 13: ${heldBack}.`,
    `Answers withdrawn: ${withdrawn}.`,
  ].join('\n');
}

async function importRoster(file: string, options: Options): Promise<void> {
  // Left alone, V8 lets the heap grow to four times what is in use before it collects.
  setFlagsFromString('--heap-growing-percent=30');
  const { at, dryRun } = options;
  const now = at ?? new Date();
  const named = {
    date: options.dateColumn,
    discord: options.discordColumn,
    telegram: options.telegramColumn,
    account: options.accountColumn,
  };
  const json = options.json || !process.stdout.isTTY;
  const { readRoster } = await import('../../provider/roster/read.js');
  const {
    rows,
    problems,
    moreProblems,
    used,
    notes = [],
  } = await withBar('Reading', (progress) => readRoster(file, { ...options, now, named, progress }));
  if (used) tell([used, ...notes].join('\n'));
  if (rows.length > 0) tell(describeAges(rows, now));
  for (const { line, message } of problems) tell(line > 0 ? `Line ${line}: ${message}` : message);
  if (moreProblems) tell(`Further problems, not listed: ${moreProblems}.`);
  if (problems.length > 0) process.exitCode = 1;
  if (dryRun) {
    if (rows.length > 0) await rehearse(rows, at);
    printJson({ rows, problems, moreProblems });
  } else if (problems.length > 0)
    print(
      { json },
      { problems, moreProblems },
      `Nothing was imported. Problems: ${problems.length + (moreProblems ?? 0)}.`,
    );
  else {
    const counts = await store(rows, at);
    print({ json }, { problems, ...counts }, summary(counts));
  }
}

function columnOption(flag: string, holds: string): Option {
  return new Option(`${flag} <column>`, `the heading or letter of the column with ${holds}`).argParser(
    checked(z.string().min(1), 'must be a heading, or a letter such as C'),
  );
}

function listOf<T>(item: z.ZodType<T>, hint: string): (value: string, earlier?: T[]) => T[] {
  return repeated((value) => value.split(',').map(checked(item, hint)));
}

const condition = z
  .string()
  .regex(/^[^=]+=/)
  .transform((text) => [
    { column: text.slice(0, text.indexOf('=')).trim(), value: text.slice(text.indexOf('=') + 1) },
  ]);

export function addRoster(program: Command): void {
  const roster = program.command('roster').description("take dates of birth from a club's or school's list");
  subcommand(roster, 'import', 'import every row of a roster, or none if any has a problem')
    .argument(
      '<file>',
      'CSV, TSV or xlsx, with a Discord or Telegram id and a date of birth in each row; - for standard input',
    )
    .option('--dry-run', 'print the rows as they were read, and store nothing')
    .addOption(
      new Option('--date-order <order>', 'how to read a date such as 04/12/1998').choices([
        'day-first',
        'month-first',
      ]),
    )
    .option('--sheet <name>', 'the sheet to read, if a workbook has several rosters')
    .addOption(columnOption('--date-column', "the member's date of birth"))
    .addOption(columnOption('--discord-column', "the member's Discord id"))
    .addOption(columnOption('--telegram-column', "the member's Telegram id"))
    .addOption(columnOption('--account-column', 'ids such as discord:<id>'))
    .addOption(
      new Option('--hidden-rows <choice>', "what to do with a workbook's hidden rows").choices([
        'include',
        'skip',
      ]),
    )
    .option(
      '--only <column=value>',
      'import only the rows with this value, as in Status=Approved; may be repeated',
      repeated(checked(condition, 'must be a heading or a letter, then = and a value')),
    )
    .option(
      '--skip-lines <lines>',
      'leave these lines out, as in 4,7',
      listOf(z.coerce.number().int().positive(), 'must be line numbers, such as 4,7'),
    )
    .option(
      '--accept <doubts>',
      `import in spite of these kinds of doubt: ${DOUBTS.join(', ')}`,
      listOf(z.enum(DOUBTS), `must be among ${DOUBTS.join(', ')}`),
    )
    .addOption(atOption())
    .action(importRoster);
}
