import type { Command } from 'commander';
import { atOption, repeated, subcommand } from '../command.js';
import { filled, issuerKeyOption, lazy, outOption, withWalletOptions } from './options.js';

export function addWallet(program: Command): void {
  const run = lazy(() => import('./wallet.js'));
  const wallet = program
    .command('wallet')
    .description('keep credentials in an encrypted file, and present them');
  const command = (name: string, description: string): Command =>
    withWalletOptions(subcommand(wallet, name, description));

  command('create', 'make a wallet, and print its recovery phrase')
    .addOption(atOption())
    .action(run('create'));
  command('info', "print the wallet's DID and size").action(run('info'));
  command('add <file>', 'verify a credential and keep it')
    .addOption(issuerKeyOption())
    .addOption(atOption())
    .action(run('add'));
  command('get <id>', 'print a credential').addOption(outOption('credential')).action(run('get'));
  command('list', 'list the credentials').action(run('list'));
  command('remove <id>', 'remove a credential').addOption(atOption()).action(run('remove'));
  command('export', 'print an encrypted backup').addOption(outOption('backup')).action(run('exportBackup'));
  command('import <file>', 'make a wallet from a backup and its passphrase').action(run('importBackup'));
  command('recover', 'make a wallet from its recovery phrase, under a new passphrase')
    .option('--backup <file>', 'an export or a copy of the wallet, to bring back the credentials', filled)
    .option('--phrase-file <file>', 'read the recovery phrase from here, in place of a prompt', filled)
    .addOption(atOption())
    .action(run('recover'));
  command('present <request>', 'answer a request, given as text, a file or a QR image, after consent')
    .option(
      '--credential <id>',
      'a credential to present, when several fit or it is optional; may be repeated',
      repeated((id) => [filled(id)]),
    )
    .option('--consent', 'share without asking')
    .option('--no-send', "do not post to the request's callback address")
    .addOption(outOption('presentation'))
    .addOption(atOption())
    .action(lazy(() => import('./present.js'))('present'));
}
