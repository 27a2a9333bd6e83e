import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Command } from 'commander';
import { packageRoot } from '../runtime/package-root.js';
import { addApi } from './commands/api.js';
import { addAudit } from './commands/audit.js';
import { addBackup } from './commands/backup.js';
import { addDemo } from './commands/demo.js';
import { addDoctor } from './commands/doctor.js';
import { addIdentity } from './commands/identity.js';
import { addInit } from './commands/init.js';
import { addKeygen } from './commands/keygen.js';
import { addPlayground } from './commands/playground.js';
import { addPolicy } from './commands/policy.js';
import { addRecord } from './commands/record.js';
import { addRekey } from './commands/rekey.js';
import { addReviewer } from './commands/reviewer.js';
import { addRoster } from './commands/roster.js';
import { addStart } from './commands/start.js';
import { addToken } from './commands/token.js';
import { addCredential } from './credentials/credential-commands.js';
import { addDid } from './credentials/did-commands.js';
import { addWallet } from './credentials/wallet-commands.js';
import { addZk } from './credentials/zk-commands.js';

/** Every command. */
export function createProgram(): Command {
  const { version, description } = JSON.parse(readFileSync(join(packageRoot, 'package.json'), 'utf8'));
  const program = new Command('ofage').description(description).version(version).exitOverride();
  for (const add of [
    addInit,
    addDoctor,
    addPolicy,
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
    addRecord,
    addIdentity,
    addRekey,
    addBackup,
    addApi,
  ])
    add(program);
  return program;
}
