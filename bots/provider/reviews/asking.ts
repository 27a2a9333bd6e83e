import { z } from 'zod';
import { DAY } from '../../../protocol/time.js';
import { type Call, platformOf, type Reply } from '../../chat/chat.js';
import { paragraphs, say, verbatim } from '../../chat/messages/say.js';
import { newCode } from '../../exchange/codes.js';
import { enqueue } from '../../runtime/jobs/jobs.js';
import type { Provider } from '../context.js';
import { type DraftKind, findDrafts, saveDraft } from '../drafts.js';
import { reviewersOf } from './reviewers.js';

/** The member's side of a review. */

/** A person's request for a review, under the code that they give the reviewer. */
export const ASKED: DraftKind<{ locale: string; name: string | null }> = {
  name: 'review',
  lifetime: 7 * DAY,
  schema: z
    .object({ locale: z.string(), name: z.string().nullable() })
    .or(z.string().transform((locale) => ({ locale, name: null }))),
};

async function waiting(provider: Provider, account: string, code: string): Promise<Reply> {
  const nearby = (await reviewersOf(provider))
    .filter((each) => each !== account && platformOf(each) === platformOf(account))
    .slice(0, 10);
  const names = { parts: nearby.map((each) => verbatim({ account: each, name: null })), separator: ', ' };
  return {
    text: paragraphs(
      say('reviewAsked', { code: { code } }),
      nearby.length > 0 && say('reviewers', { names }),
      say('reviewDeadline'),
    ),
    buttons: [{ label: say('cancelReviewButton'), action: 'unreview' }],
  };
}

export async function explainReview(provider: Provider, { account }: Call): Promise<Reply> {
  const [asked] = await findDrafts(provider, ASKED, { account });
  if (asked) return waiting(provider, account, asked.id);
  if ((await reviewersOf(provider)).length === 0) return { text: say('reviewNobody') };
  return {
    text: say('reviewIntro'),
    buttons: [{ label: say('askReviewButton'), action: 'askreview', style: 'primary' }],
  };
}

/** Asking again keeps their code and their place in the queue. */
export async function askForReview(provider: Provider, call: Call): Promise<Reply> {
  const { account, locale, name = null } = call;
  if (
    (await reviewersOf(provider)).length > 0 &&
    (await findDrafts(provider, ASKED, { account })).length === 0
  ) {
    await provider.db.$transaction(async (tx) => {
      await saveDraft(provider, ASKED, account, { locale, name }, { id: newCode(8), tx });
      await enqueue(tx, 'provider.reviews', '');
    });
  }
  return { ...(await explainReview(provider, call)), replace: true };
}

export async function cancelReview(provider: Provider, { account }: Call): Promise<Reply> {
  await provider.db.draft.deleteMany({ where: { account, kind: ASKED.name } });
  return { text: say('reviewCancelled'), replace: true };
}
