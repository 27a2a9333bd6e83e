import { randomInt } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { Command } from 'commander';
import { stopSignal } from '../../runtime/signals.js';
import { startScratchPostgres } from '../sandbox/postgres.js';
import { whole } from './flags.js';
import { searchRules } from './memory/search.js';
import { MINUTE } from './model/calendar.js';
import type { Postgres } from './operator.js';
import { planSchema } from './plan.js';
import { play } from './play.js';
import { type Failure, HISTORIES_IN_A_WORLD, type Report, search } from './search.js';

interface Options {
  seed: number;
  histories?: number;
  minutes?: number;
  story?: string;
  rules?: boolean;
  all?: boolean;
  trace?: boolean;
  json?: boolean;
}

const options = new Command('simulate')
  .description('Plays random histories on the whole product, and checks the promises.')
  .option(
    '--seed <number>',
    'of the first world; each further world takes the next',
    whole(0, 2 ** 32),
    randomInt(1e9),
  )
  .option(
    '--histories <count>',
    `how many communities, ${HISTORIES_IN_A_WORLD} to a world (default: 24)`,
    whole(1, 1e9),
  )
  .option('--minutes <count>', 'begin no world after this long', whole(1, 10_000))
  .option('--rules', "play on a seat's pure rules, in memory (default: 100,000 histories)")
  .option('--all', 'go on after a failure, and shrink none')
  .option('--story <file>', 'play a plan that a failure printed')
  .option('--trace', 'with --story, print all that the platforms saw')
  .option('--json', 'print one JSON object')
  .exitOverride(({ exitCode }) => process.exit(exitCode === 0 ? 0 : 2))
  .parse()
  .opts<Options>();

function describe({ code, promise, detail, seed, community, story, plan }: Failure): string {
  const heading = `${code} (promise ${promise}), seed ${seed}${community ? `, ${community}` : ''}: ${detail}`;
  return story
    ? [heading, '', ...story, '', 'As a file for stories/:', JSON.stringify(plan), ''].join('\n')
    : heading;
}

async function run(postgres: Postgres, { seed, minutes, story, all, histories }: Options): Promise<Report> {
  if (story) {
    const plan = planSchema.parse(JSON.parse(readFileSync(story, 'utf8')));
    const { violations, abandoned, trace } = await play(plan, postgres);
    if (options.trace) console.error(trace.join('\n'));
    return {
      histories: Object.keys(plan.communities).length - abandoned.length,
      events: plan.steps.length,
      abandoned: abandoned.length,
      violations: violations.map((each) => ({ ...each, seed: plan.seed })),
    };
  }
  return search(postgres, {
    seed,
    all,
    histories: histories ?? (minutes ? Infinity : 3 * HISTORIES_IN_A_WORLD),
    deadline: Date.now() + (minutes ?? Infinity) * MINUTE,
    onWorld({ seed, steps }, { violations }) {
      const codes = [...new Set(violations.map(({ code }) => code))];
      console.error(`Seed ${seed}, ${steps.length} events: ${codes.join(', ') || 'every check held'}.`);
    },
  });
}

if (options.rules) {
  const found = await searchRules(options.seed, options.histories ?? 100_000);
  const { histories, events, violations } = found;
  const stories = violations.flatMap(({ code, seed, detail, story }) => [
    `${code}, seed ${seed}: ${detail}`,
    ...story,
  ]);
  const sum = `From seed ${options.seed}. Histories: ${histories}. Events: ${events}. Violations: ${violations.length}.`;
  await new Promise((done) =>
    process.stdout.write(`${options.json ? JSON.stringify(found) : [...stories, sum].join('\n')}\n`, done),
  );
  process.exit(violations.length === 0 ? 0 : 1);
}

const postgres = await startScratchPostgres();
const report = await Promise.race([run(postgres, options), stopSignal()]).finally(postgres.stop);
if (report && options.json) console.log(JSON.stringify(report));
else if (report) {
  const { histories, events, abandoned, violations } = report;
  for (const failure of violations) console.log(describe(failure));
  console.log(
    `Histories: ${histories}. Abandoned: ${abandoned}. Events: ${events}. Violations: ${violations.length}.`,
  );
}
// What people gave up on would keep its timers running for a while yet.
process.stdout.write('', () => process.exit(report?.violations.length === 0 ? 0 : 1));
