import { after, DAY } from '../../../protocol/time.js';
import type { Call, Reply } from '../../chat/chat.js';
import { Stop, uuidOf } from '../../chat/dispatch.js';
import { lines, paragraphs, say } from '../../chat/messages/say.js';
import { newCode } from '../../exchange/codes.js';
import type { Prisma } from '../../runtime/generated/client.js';
import { lastLocale } from '../consent/show.js';
import type { Provider } from '../context.js';
import { dropFindings } from '../control/voiding.js';
import { findDrafts, saveDraft } from '../drafts.js';
import { lockAccount } from '../records/record.js';
import { ASKED } from './asking.js';
import { isReviewer } from './reviewers.js';

/** A reviewer takes back a slip. A review and its finding share an id. */

const UNDO_FOR = DAY;
const LISTED = 15;

export function undoableBy(provider: Provider, reviewer: string): Prisma.ReviewWhereInput {
  return { reviewer, voidedAt: null, createdAt: { gt: after(provider.now(), -UNDO_FOR) } };
}

async function listUndoable(provider: Provider, reviewer: string): Promise<Reply> {
  const where = undoableBy(provider, reviewer);
  const reviews = await provider.db.review.findMany({ where, orderBy: { createdAt: 'desc' }, take: LISTED });
  if (reviews.length === 0) throw new Stop(say('reviewUndoGone'));
  const list = reviews.map(({ account, createdAt }, index) =>
    say('reviewUndoEntry', {
      number: index + 1,
      member: account ? { account, name: null } : say('reviewErased'),
      date: createdAt,
    }),
  );
  return {
    text: paragraphs(say('reviewUndoWhich'), lines(...list)),
    buttons: reviews.map(({ id }, index) => ({
      label: say('undoNumberButton', { number: index + 1 }),
      action: `undo_${id}`,
    })),
  };
}

export async function undoReview(
  provider: Provider,
  { account: reviewer }: Call,
  handle: string,
): Promise<Reply> {
  if (!(await isReviewer(provider, reviewer))) throw new Stop(say('notReviewer'));
  if (!handle) return listUndoable(provider, reviewer);
  const where = { ...undoableBy(provider, reviewer), id: uuidOf(handle) };
  const review = await provider.db.review.findFirst({ where });
  if (!review) throw new Stop(say('reviewUndoGone'));
  const { id, account } = review;
  const locale = (account && (await lastLocale(provider, account))) ?? 'en';
  const reply = await provider.db.$transaction(async (tx): Promise<Reply> => {
    if (account) await lockAccount(provider, tx, account);
    const { count } = await tx.review.updateMany({
      where: { ...where, account },
      data: { voidedAt: provider.now() },
    });
    // An under-13 finding has a twin, from the same instant, for a linked account.
    const caution = await tx.caution.findUnique({ where: { id } });
    const cautions = caution
      ? await tx.caution.deleteMany({ where: { reviewer, createdAt: caution.createdAt } })
      : undefined;
    const dropped = account ? await dropFindings(provider, tx, account, { id }) : undefined;
    if (count === 0 || !(cautions?.count || dropped?.voided)) throw new Stop(say('reviewUndoGone'));
    if (!account) return { text: say('reviewUndoneErased') };
    const [asked] = await findDrafts(provider, ASKED, { account }, tx);
    const code =
      asked?.id ??
      (await saveDraft(provider, ASKED, account, { locale, name: null }, { id: newCode(8), tx }));
    return {
      text: say('reviewUndone', { member: { account } }),
      buttons: [{ label: say('reviewAgainButton'), action: `inspect_${code}`, style: 'primary' }],
    };
  });
  provider.events.emit('inbox');
  return { ...reply, replace: true };
}
