import { type Command, Option } from 'commander';
import { Refusal } from '../../../protocol/errors.js';
import { accountField } from '../../../protocol/fields.js';
import { ASSURANCE_OF, type Source } from '../../provider/records/evidence.js';
import {
  baseFor,
  type Common,
  checked,
  loadSettings,
  print,
  subcommand,
  tell,
  withDatabase,
} from '../command.js';

async function voidOne(account: string, options: Common & { source?: Source }): Promise<void> {
  const base = baseFor(loadSettings());
  const [{ openProvider }, { voidRecord }] = await Promise.all([
    import('../../app/sides.js'),
    import('../../provider/control/voiding.js'),
  ]);
  const result = await withDatabase(base, { sides: ['provider'] }, async (database) =>
    voidRecord(await openProvider(base, database), account, options.source),
  );
  const linked = result.linked && `It is linked to ${result.linked}, whose own findings stand.`;
  if (result.voided === 0)
    throw new Refusal(
      'finding_unknown',
      `That account has no such finding, so nothing changed. ${linked ?? 'Check the account and the source.'}`,
    );
  print(options, result, `Findings voided: ${result.voided}. Answers withdrawn: ${result.withdrawn}.`);
  if (linked) tell(linked);
}

export function addRecord(program: Command): void {
  const record = program.command('record').description("put one account's record right");
  subcommand(
    record,
    'void',
    'drop what was found about one account, and withdraw the answers that rested on it',
  )
    .argument('<account>', 'such as discord:123', checked(accountField))
    .addOption(
      new Option('--source <name>', "only this source's findings").choices(Object.keys(ASSURANCE_OF)),
    )
    .action(voidOne);
}
