import type { Command } from 'commander';
import { dateOf } from '../../../protocol/age.js';
import { accountField } from '../../../protocol/fields.js';
import type { Dispute } from '../../provider/records/disputes.js';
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

function list(options: Common): Promise<void> {
  const settings = loadSettings();
  return withDatabase(baseFor(settings), { sides: ['provider'] }, async ({ prisma }) => {
    const counts = await prisma.review.groupBy({ by: 'reviewer', _count: { _all: true, voidedAt: true } });
    const { reviewersOf } = await import('../../provider/reviews/reviewers.js');
    const appointed = await reviewersOf({ db: prisma, settings });
    const reviewers = [...new Set([...appointed, ...counts.map(({ reviewer }) => reviewer)])].map(
      (account) => {
        const { _all = 0, voidedAt = 0 } = counts.find(({ reviewer }) => reviewer === account)?._count ?? {};
        return { account, appointed: appointed.includes(account), reviews: _all, voided: voidedAt };
      },
    );
    const text = reviewers.map(
      ({ account, appointed, reviews, voided }) =>
        `${account}: ${reviews} reviews, ${voided} voided${appointed ? '' : ', no longer appointed'}`,
    );
    const { DISPUTES, recentDisputes } = await import('../../provider/records/disputes.js');
    const disputes = await recentDisputes(prisma, new Date());
    for (const { id, reviewer, account, dispute, createdAt } of disputes)
      text.push(
        `${dateOf(createdAt)}: ${reviewer}'s review of ${account ?? 'an erased record'} ${DISPUTES[dispute as Dispute]} (${id}).`,
      );
    if (disputes.length > 0)
      text.push('If the wrong source won, drop its finding with `ofage record void ACCOUNT --source NAME`.');
    print(
      options,
      { reviewers, ...(disputes.length > 0 && { disputes }) },
      text.join('\n') || 'There are no reviewers. Appoint one with `ofage reviewer add`.',
    );
  });
}

async function voidAll(account: string, options: Common): Promise<void> {
  const base = baseFor(loadSettings());
  const [{ openProvider }, { voidReviews }] = await Promise.all([
    import('../../app/sides.js'),
    import('../../provider/control/voiding.js'),
  ]);
  const result = await withDatabase(base, { sides: ['provider'] }, async (database) =>
    voidReviews(await openProvider(base, database), account),
  );
  print(options, result, `Reviews voided: ${result.voided}. Answers withdrawn: ${result.withdrawn}.`);
  tell('If they are still appointed, `ofage reviewer remove` stops them from reviewing.');
}

async function setAppointed(account: string, appointed: boolean, options: Common): Promise<void> {
  const settings = loadSettings();
  const { appoint, reviewersOf } = await import('../../provider/reviews/reviewers.js');
  await withDatabase(
    baseFor(settings),
    { creates: appointed, sides: ['provider'] },
    async ({ prisma: db }) => {
      // A database that no provider has used, and that does not know them, is not the one that was meant.
      if (
        !appointed &&
        !(await db.providerDataKey.count()) &&
        !(await reviewersOf({ db, settings })).includes(account)
      )
        throw (await import('../../runtime/postgres/installation.js')).noDatabase(settings, 'provider');
      await appoint({ db, settings }, account, appointed);
    },
  );
  const text = appointed
    ? `${account} is a reviewer now. Ask them to send /review to the provider's bot once, so that it can write to them.`
    : `${account} is no longer a reviewer. Their reviews stand: \`ofage reviewer void\` undoes them.`;
  print(options, { account, appointed }, text);
}

export function addReviewer(program: Command): void {
  const reviewer = program.command('reviewer').description('appoint reviewers, and see or undo their work');
  for (const [name, appointed, does] of [
    ['add', true, 'appoint a reviewer'],
    ['remove', false, 'stop a reviewer, even one in REVIEWERS'],
  ] as const)
    subcommand(reviewer, name, `${does}, without a restart`)
      .argument('<account>', 'such as discord:123', checked(accountField))
      .action((account, options) => setAppointed(account, appointed, options));
  subcommand(reviewer, 'list', 'count the reviews of each reviewer, and list those in dispute').action(list);
  subcommand(
    reviewer,
    'void',
    "undo all of a reviewer's reviews, and withdraw the answers that rested on them",
  )
    .argument('<account>', 'such as discord:123', checked(accountField))
    .action(voidAll);
}
