#!/usr/bin/env node
import { CommanderError } from 'commander';
import { Refusal } from '../../protocol/errors.js';
import { describeError } from '../runtime/log.js';
import { printJson, tell } from './command.js';
import { createProgram } from './program.js';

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
