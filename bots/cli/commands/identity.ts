import type { Command } from 'commander';
import { Refusal } from '../../../protocol/errors.js';
import { accountField } from '../../../protocol/fields.js';
import { baseFor, type Common, checked, loadSettings, print, subcommand, withDatabase } from '../command.js';

async function release(account: string, options: Common): Promise<void> {
  const base = baseFor(loadSettings());
  const [{ openProvider }, { releaseIdentity }] = await Promise.all([
    import('../../app/sides.js'),
    import('../../provider/control/voiding.js'),
  ]);
  const result = await withDatabase(base, { sides: ['provider'] }, async (database) =>
    releaseIdentity(await openProvider(base, database), account),
  );
  if (result.released === 0)
    throw new Refusal(
      'identity_unknown',
      'No identity backs that account, so nothing changed. Name the old account, not the new one.',
    );
  print(
    options,
    result,
    `Identities released: ${result.released}. Answers withdrawn: ${result.withdrawn}. They can now verify on their new account.`,
  );
}

export function addIdentity(program: Command): void {
  const identity = program.command('identity').description('help someone who has lost their account');
  subcommand(
    identity,
    'release',
    "let an old account's identity back another, and withdraw the old account's answers",
  )
    .argument('<account>', 'the old account, such as discord:123', checked(accountField))
    .action(release);
}
