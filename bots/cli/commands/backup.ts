import { type Command, Option } from 'commander';
import { z } from 'zod';
import { checked, subcommand } from '../command.js';
import { headOption } from './audit.js';

const fileName = z.string().min(1, 'must be a file name');

export function addBackup(program: Command): void {
  subcommand(program, 'backup', 'write the whole database to one file, while the bots run')
    .argument('<file>', 'the file to write, or - for standard output', checked(fileName))
    .action(async (file, options) => (await import('../backup/backup.js')).runBackup(file, options));
  subcommand(program, 'restore', 'load a backup into an empty database')
    .argument('<file>', 'what `ofage backup` wrote, or - for standard input', checked(fileName))
    .addOption(new Option('--role <role>', "load only one side's data").choices(['consumer', 'provider']))
    .addOption(headOption())
    .option('--unverified', 'keep the data even if a key is missing or the audit does not verify')
    .action(async (file, options) => (await import('../backup/restore.js')).runRestore(file, options));
}
