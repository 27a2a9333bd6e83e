#!/usr/bin/env node
import { setFlagsFromString } from 'node:v8';
import { CommanderError } from 'commander';
import { Refusal } from '../../protocol/errors.js';
import { describeError } from '../runtime/log.js';

// Loading the libraries would grow V8's young space by 25 MB, which an idle process keeps.
if (process.argv[2] === 'start') setFlagsFromString('--semi-space-growth-factor=1');
const { printJson, tell } = await import('./command.js');
const { createProgram } = await import('./program.js');

function exitCodeFor(error: unknown): number {
  // Commander has already printed the help, or what was wrong with the usage.
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  const { code, message } =
    error instanceof Refusal
      ? error
      : { code: 'internal', message: `Unexpected failure: ${JSON.stringify(describeError(error))}` };
  if (process.argv.includes('--json')) printJson({ valid: false, code, message });
  tell(`${message} (${code})`);
  return 1;
}

// Node would print a library's error whole, with whatever token or text it carries.
process.on('uncaughtException', (error: NodeJS.ErrnoException) =>
  process.exit(error.code === 'EPIPE' ? 0 : exitCodeFor(error)),
);

await createProgram()
  .parseAsync()
  .catch((error) => {
    process.exitCode = exitCodeFor(error);
  });
