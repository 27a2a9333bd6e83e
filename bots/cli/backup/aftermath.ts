import type { Party } from '../../../protocol/txt-record.js';
import { FIRST_PAGE } from '../../exchange/calls.js';
import type { Prisma } from '../../runtime/generated/client.js';
import { enqueue } from '../../runtime/jobs/jobs.js';

/** The world has moved on since the backup. This is what the bots put right, and what people have to. */

export interface Aftermath {
  undone: string[];
  automatic: string[];
  toRepeat: string[];
}

async function prepareConsumer(db: Prisma.TransactionClient, madeAt: Date): Promise<void> {
  await db.$executeRaw`
    INSERT INTO consumer.basis_checks (provider, after)
    SELECT DISTINCT provider, ${FIRST_PAGE} FROM consumer.seats WHERE basis IS NOT NULL
    ON CONFLICT (provider) DO UPDATE SET after = EXCLUDED.after`;
  // Any of them may have been answered since. As after `setAside`, an answer still counts, and a press asks anew.
  await db.$executeRaw`
    UPDATE consumer.requests SET "openKey" = 'aside ' || id WHERE "openKey" IS NOT NULL`;
  const kind = 'wasRestored';
  await db.trouble.deleteMany({ where: { kind } });
  const where = { removedAt: null, gates: { some: { enabled: true } } };
  for (const { id } of await db.community.findMany({ where, select: { id: true } })) {
    await db.trouble.create({
      data: { communityId: id, subject: '', kind, since: madeAt, quietSince: madeAt },
    });
    await enqueue(db, 'consumer.alert', `${id}//${kind}`, { lane: id });
  }
}

const AFTERMATH: Record<Party, Aftermath> = {
  consumer: {
    undone: ["The consumer's admissions, revocations, erasures, changes to gates and audit entries."],
    automatic: [
      'Each admission that rests on a shared answer is checked with its provider. If that was withdrawn, it ends.',
      'The admins of each community with a gate that is on are told what to repeat.',
    ],
    toRepeat: [
      'Admins: each /revoke, each lifting of one, and each change to a gate. Tell those who set up or turned on their gate since: the bot cannot.',
      'Admins: whoever was let in since keeps their role or place, with no admission that could end. /gate status counts them, and /gate existing has them verify.',
      'Members: erasing their data with /privacy. What they erased is back.',
    ],
  },
  provider: {
    undone: ["The provider's records, reviews, links, answers, withdrawals and erasures."],
    automatic: [
      'Consumers are asked to check their admissions. A member whose answer is lost is told, and has 7 days to renew.',
    ],
    toRepeat: [
      'You: `ofage record void`, `ofage reviewer` (add, remove and void), roster imports, and registering or revoking credentials.',
      'Reviewers: each review, and first any that found someone too young. Until then the earlier record counts.',
      'Members: /forget, taking an answer back, enrolling and /link. What they erased is back, and the bot cannot tell whose it is, so announce this.',
    ],
  },
};

/** Runs in the restore's transaction, so that no bot can start on the data without it. */
export async function prepareAftermath(db: Prisma.TransactionClient, madeAt: Date): Promise<Aftermath> {
  const sides: Aftermath[] = [];
  if ((await db.consumerDataKey.count()) > 0) {
    await prepareConsumer(db, madeAt);
    sides.push(AFTERMATH.consumer);
  }
  if ((await db.providerDataKey.count()) > 0) {
    await db.providerRestore.deleteMany();
    await db.providerRestore.create({ data: { at: new Date(), checkedBy: [] } });
    sides.push(AFTERMATH.provider);
  }
  const all = (part: keyof Aftermath): string[] => sides.flatMap((side) => side[part]);
  const both =
    "Both sides went back together, so neither knows of this provider's later withdrawals. Those admissions count again until their cause is repeated.";
  return {
    undone: [...all('undone'), ...(sides.length > 1 ? [both] : [])],
    automatic: all('automatic'),
    toRepeat: all('toRepeat'),
  };
}

export function describeAftermath({ undone, automatic, toRepeat }: Aftermath): string[] {
  const section = (title: string, items: string[]): string[] =>
    items.length > 0 ? ['', title, ...items.map((item) => `- ${item}`)] : [];
  return [
    ...section('Undone, where newer than the backup:', undone),
    ...section('When ofage starts:', automatic),
    ...section('To do again, if it was done after the backup:', toRepeat),
  ];
}
