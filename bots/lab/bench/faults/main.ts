import { randomInt } from 'node:crypto';
import { Command } from 'commander';
import { stopSignal } from '../../../runtime/signals.js';
import { whole } from '../../simulation/flags.js';
import { Fleet } from './fleet.js';
import { type Report, runFaults } from './run.js';

function describe({ violations, ...figures }: Report): string {
  const show = (value: number | Record<string, number>): string =>
    typeof value === 'number'
      ? String(value)
      : Object.entries(value)
          .map(([name, count]) => `${name} ${count}`)
          .join(', ');
  return [
    ...Object.entries(figures).map(([name, value]) => `${name.padEnd(24)}${show(value)}`),
    ...violations.map(({ code, detail }) => `${code}: ${detail}`),
    violations.length === 0 ? 'Every check held.' : `Violations: ${violations.length}.`,
  ].join('\n');
}

const { json, ...options } = new Command('faults')
  .description('Runs verifications through faults, on real processes, and checks that nothing is lost.')
  .option('--count <people>', 'how many verifications', whole(1, 10_000), 500)
  .option(
    '--seed <number>',
    'repeats the people and the order of the faults',
    whole(0, 2 ** 32),
    randomInt(1e6),
  )
  .option('--json', 'print one JSON object')
  .exitOverride(({ exitCode }) => process.exit(exitCode === 0 ? 0 : 2))
  .parse()
  .opts<{ count: number; seed: number; json?: boolean }>();

console.error(`Seed ${options.seed}.`);
const interrupted = stopSignal();
const fleet = await Fleet.create();
const result = await Promise.race([runFaults(fleet, { ...options, progress: console.error }), interrupted])
  .catch((error) => console.error(`The run broke off. ${error.message}`))
  .finally(() => fleet.close());
if (result && json) console.log(JSON.stringify(result.report));
else if (result) console.log(describe(result.report));
// Presses that people gave up on would keep their timers running for a while yet.
process.stdout.write('', () => process.exit(result?.report.violations.length === 0 ? 0 : 1));
