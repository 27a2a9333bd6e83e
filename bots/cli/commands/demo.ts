import type { Command } from 'commander';
import { type Common, printJson, subcommand, tell } from '../command.js';

export async function demo(options: Common): Promise<void> {
  const { runDemo } = await import('../../lab/sandbox/demo.js');
  const result = await runDemo(options.json ? () => {} : (line) => process.stdout.write(`${line}\n`));
  if (options.json) printJson(result);
  tell('\nTo go live, run `ofage init`, and then `ofage start`. docs/operator.md has the steps.');
}

export function addDemo(program: Command): void {
  subcommand(program, 'demo', 'run the whole flow against local stand-ins, and exit').action(demo);
}
