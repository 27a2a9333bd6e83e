import type { Command } from 'commander';
import { subcommand } from '../command.js';
import { lazy } from './options.js';

export function addDid(program: Command): void {
  const run = lazy(() => import('./did.js'));
  const did = program.command('did').description('create and resolve did:key identifiers');
  subcommand(did, 'create', 'make a key and its DID')
    .option('--out <file>', 'write the private key to this new file, and not to the screen')
    .action(run('create'));
  subcommand(did, 'resolve <did>', 'print the public key of a DID, as a JWK').action(run('resolve'));
  subcommand(did, 'document <did>', 'print the DID document').action(run('document'));
}
