import { setFlagsFromString } from 'node:v8';
import { type Command, Option } from 'commander';
import { z } from 'zod';
import type { RosterRow } from '../../provider/roster/check.js';
import type { Counts } from '../../provider/roster/store.js';
import type { ReadOptions } from '../../provider/roster/table.js';
import {
  atOption,
  baseFor,
  checked,
  loadSettings,
  print,
  printJson,
  subcommand,
  type Timed,
  tell,
  withDatabase,
} from '../command.js';
import { withBar } from '../progress.js';

interface Options extends Timed, Pick<ReadOptions, 'dateOrder' | 'sheet' | 'hiddenRows'> {
  dryRun?: boolean;
  dateColumn?: string;
  discordColumn?: string;
  telegramColumn?: string;
  accountColumn?: string;
}

async function store(rows: RosterRow[], at?: Date): Promise<Counts> {
  const base = baseFor(loadSettings(), at);
  const [{ openProvider }, { storeRoster }] = await Promise.all([
    import('../../app/sides.js'),
    import('../../provider/roster/store.js'),
  ]);
  return withDatabase(base, async (database) => {
    const provider = await openProvider(base, database);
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
  const { at, dryRun, dateOrder, sheet, hiddenRows } = options;
  const named = {
    date: options.dateColumn,
    discord: options.discordColumn,
    telegram: options.telegramColumn,
    account: options.accountColumn,
  };
  const json = options.json || !process.stdout.isTTY;
  const { readRoster } = await import('../../provider/roster/read.js');
  const { rows, problems, used } = await withBar('Reading', (progress) =>
    readRoster(file, { now: at ?? new Date(), named, dateOrder, sheet, hiddenRows, progress }),
  );
  if (used) tell(used);
  for (const { line, message } of problems) tell(line > 0 ? `Line ${line}: ${message}` : message);
  if (problems.length > 0) process.exitCode = 1;
  if (dryRun) printJson({ rows, problems });
  else if (problems.length > 0)
    print({ json }, { problems }, `Nothing was imported. Problems: ${problems.length}.`);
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
    .addOption(atOption())
    .action(importRoster);
}
