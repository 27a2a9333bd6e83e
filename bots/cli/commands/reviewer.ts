import type { Command } from 'commander';
import { accountField } from '../../../protocol/fields.js';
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
  return withDatabase(baseFor(settings), async ({ prisma }) => {
    const counts = await prisma.review.groupBy({ by: 'reviewer', _count: { _all: true, voidedAt: true } });
    const reviewers = [...new Set([...settings.REVIEWERS, ...counts.map(({ reviewer }) => reviewer)])].map(
      (account) => {
        const { _all = 0, voidedAt = 0 } = counts.find(({ reviewer }) => reviewer === account)?._count ?? {};
        return { account, appointed: settings.REVIEWERS.includes(account), reviews: _all, voided: voidedAt };
      },
    );
    const text = reviewers.map(
      ({ account, appointed, reviews, voided }) =>
        `${account}: ${reviews} reviews, ${voided} voided${appointed ? '' : ', no longer appointed'}`,
    );
    print(options, { reviewers }, text.join('\n') || 'There are no reviewers. Appoint them in REVIEWERS.');
  });
}

async function voidAll(account: string, options: Common): Promise<void> {
  const base = baseFor(loadSettings());
  const [{ openProvider }, { voidReviews }] = await Promise.all([
    import('../../app/sides.js'),
    import('../../provider/control/voiding.js'),
  ]);
  const result = await withDatabase(base, async (database) =>
    voidReviews(await openProvider(base, database), account),
  );
  print(options, result, `Reviews voided: ${result.voided}. Answers withdrawn: ${result.withdrawn}.`);
  if (base.settings.REVIEWERS.includes(account))
    tell('They can still review. Take them out of REVIEWERS, and restart the bots.');
}

export function addReviewer(program: Command): void {
  const reviewer = program.command('reviewer').description("see or undo the reviewers' work");
  subcommand(reviewer, 'list', 'count the reviews of each reviewer').action(list);
  subcommand(
    reviewer,
    'void',
    "undo all of a reviewer's reviews, and withdraw the answers that rested on them",
  )
    .argument('<account>', 'such as discord:123', checked(accountField))
    .action(voidAll);
}
