#!/usr/bin/env node
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Command, CommanderError } from 'commander';
import { Refusal } from '../../protocol/errors.js';
import { describeError } from '../runtime/log.js';
import { packageRoot } from '../runtime/package-root.js';
import { printJson, tell } from './command.js';
import { addApi } from './commands/api.js';
import { addAudit } from './commands/audit.js';
import { addCredential } from './credentials/credential-commands.js';
import { addDemo } from './commands/demo.js';
import { addDid } from './credentials/did-commands.js';
import { addDoctor } from './commands/doctor.js';
import { addInit } from './commands/init.js';
import { addKeygen } from './commands/keygen.js';
import { addPlayground } from './commands/playground.js';
import { addRekey } from './commands/rekey.js';
import { addReviewer } from './commands/reviewer.js';
import { addRoster } from './commands/roster.js';
import { addStart } from './commands/start.js';
import { addToken } from './commands/token.js';
import { addWallet } from './credentials/wallet-commands.js';
import { addZk } from './credentials/zk-commands.js';

const { version, description } = JSON.parse(readFileSync(join(packageRoot, 'package.json'), 'utf8'));
const program = new Command('ofage').description(description).version(version).exitOverride();
for (const add of [
  addInit,
  addDoctor,
  addStart,
  addDemo,
  addPlayground,
  addKeygen,
  addToken,
  addDid,
  addCredential,
  addWallet,
  addZk,
  addAudit,
  addRoster,
  addReviewer,
  addRekey,
  addApi,
])
  add(program);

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

await program.parseAsync().catch((error) => {
  process.exitCode = exitCodeFor(error);
});
