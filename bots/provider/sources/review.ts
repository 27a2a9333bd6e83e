import { z } from 'zod';
import { cutoffFor, dateOf } from '../../../protocol/age.js';
import { dateField } from '../../../protocol/fields.js';
import { DAY, MINUTE } from '../../../protocol/time.js';
import { type Call, platformOf, type Reply } from '../../chat/chat.js';
import { Stop } from '../../chat/dispatch.js';
import { lines, type Message, paragraphs, say, verbatim } from '../../chat/messages/say.js';
import { enqueue } from '../../runtime/jobs/jobs.js';
import type { Provider, Tx } from '../context.js';
import { type DraftKind, findDrafts, newCode, readCode, saveDraft, takeDraft } from '../drafts.js';
import { isChild } from '../records/cautions.js';
import { addEvidence } from '../records/change.js';
import { type Fact, factSchema, standing } from '../records/evidence.js';
import { accountsOf, answerFor, findRecord } from '../records/record.js';
import { datesIn, readDate } from './dates.js';

/** A person's request for a review, under the code that they give the reviewer. */
const ASKED: DraftKind<{ locale: string; name: string | null }> = {
  name: 'review',
  lifetime: 7 * DAY,
  schema: z
    .object({ locale: z.string(), name: z.string().nullable() })
    .or(z.string().transform((locale) => ({ locale, name: null }))),
};

const earlierFactSchema = z
  .object({ date: dateField, exact: z.boolean() })
  .transform(({ date, exact }): Fact => ({ born: exact ? 'on' : 'by', date }));

/** What a reviewer is about to confirm. */
const FINDINGS: DraftKind<{ code: string; facts: Fact[] }> = {
  name: 'findings',
  lifetime: 15 * MINUTE,
  schema: z.object({ code: z.string(), facts: z.array(factSchema.or(earlierFactSchema)) }),
};

const ADULT = 18;

const isReviewer = (provider: Provider, account: string): boolean =>
  provider.settings.REVIEWERS.includes(account);

export function explainReview(provider: Provider): Reply {
  if (provider.settings.REVIEWERS.length === 0) return { text: say('reviewNobody') };
  return {
    text: say('reviewIntro'),
    buttons: [{ label: say('askReviewButton'), action: 'askreview', style: 'primary' }],
  };
}

export async function askForReview(provider: Provider, { account, locale, name }: Call): Promise<Reply> {
  const { REVIEWERS } = provider.settings;
  if (REVIEWERS.length === 0) return explainReview(provider);
  const [earlier] = await findDrafts(provider, ASKED, { account });
  const code = await saveDraft(
    provider,
    ASKED,
    account,
    { locale, name: name ?? null },
    { id: earlier?.id ?? newCode(8) },
  );
  const nearby = REVIEWERS.filter(
    (each) => each !== account && platformOf(each) === platformOf(account),
  ).slice(0, 10);
  const names = { parts: nearby.map((each) => verbatim({ account: each, name: null })), separator: ', ' };
  return {
    text: paragraphs(
      say('reviewAsked', { code: { code } }),
      nearby.length > 0 && say('reviewers', { names }),
    ),
    replace: true,
  };
}

/** `/review` alone: reviewers see who is waiting, and everyone else how to ask. */
export async function reviewHome(provider: Provider, { account }: Call): Promise<Reply> {
  if (!isReviewer(provider, account)) return explainReview(provider);
  const waiting = await findDrafts(provider, ASKED, {});
  const list = waiting.map(({ id, account, value }) =>
    say('reviewWaiting', { code: { code: id }, member: { account, name: value.name } }),
  );
  return {
    text: paragraphs(
      say(list.length > 0 ? 'reviewQueue' : 'reviewQueueEmpty'),
      list.length > 0 && lines(...list),
    ),
    buttons: [
      ...waiting.map(({ id }) => ({ label: verbatim(id), action: `inspect_${id}` })),
      { label: say('reviewButton'), action: 'review' },
    ],
  };
}

async function checkMayReview(
  provider: Provider,
  tx: Tx,
  reviewer: string,
  account: string | undefined,
): Promise<string> {
  if (!isReviewer(provider, reviewer)) throw new Stop(say('notReviewer'));
  if (!account) throw new Stop(say('reviewUnknownCode'));
  if (accountsOf(await findRecord(provider, account, tx), account).includes(reviewer))
    throw new Stop(say('reviewOwn'));
  return account;
}

interface Found {
  code: string;
  date?: string;
  atLeast?: number;
}

function choicesFor(now: Date, { date, atLeast }: Found, onRecord: Fact | undefined): [Fact, Message][] {
  const born = (day: string): [Fact, Message] => [
    { born: 'on', date: day },
    say('reviewDateButton', { date: { day } }),
  ];
  const bound = (age: number): [Fact, Message] => [
    { born: 'by', date: cutoffFor(age, now) },
    say('reviewAtLeastButton', { age }),
  ];
  if (date === undefined)
    return atLeast
      ? [bound(atLeast)]
      : [...(onRecord?.born === 'on' ? [born(onRecord.date)] : []), bound(ADULT)];
  const readings = readDate(date, now);
  if (typeof readings === 'string') throw new Stop(paragraphs(say(readings), say('dateExample')));
  return datesIn(readings).map(born);
}

/** Shows a reviewer who asked, and what they can record. Nothing is recorded until they press. */
export async function inspect(provider: Provider, call: Call, finding: Found): Promise<Reply> {
  const code = readCode(finding.code);
  const [asked] = await findDrafts(provider, ASKED, { id: code });
  const account = await checkMayReview(provider, provider.db, call.account, asked?.account);
  const onRecord = standing((await findRecord(provider, account))?.findings ?? []).at(-1);
  const choices = choicesFor(provider.now(), finding, onRecord);
  const id = await saveDraft(provider, FINDINGS, call.account, {
    code,
    // Today stands in for a child's date, which is not stored even for this short while.
    facts: choices.map(([fact]) =>
      isChild(fact, provider.now()) ? { ...fact, date: dateOf(provider.now()) } : fact,
    ),
  });
  return {
    text: paragraphs(
      say('reviewOf', { member: { account, name: asked?.value.name ?? null } }),
      onRecord?.born === 'on'
        ? say('reviewOnRecord', { date: { day: onRecord.date }, assurance: onRecord.assurance })
        : say('reviewNoDate'),
      say('reviewHow', { code }),
    ),
    buttons: [
      ...choices.map(([, label], index) => ({ label, action: `vouch_${id}_${index}` })),
      { label: say('cancelButton'), action: 'cancel' },
    ],
  };
}

export async function vouch(provider: Provider, { account: reviewer }: Call, handle: string): Promise<Reply> {
  const [id = '', index] = handle.split('_');
  const text = await provider.db.$transaction(async (tx) => {
    const findings = (await takeDraft(provider, FINDINGS, { id, account: reviewer }, tx))?.value;
    const fact = findings?.facts[Number(index)];
    if (!findings || !fact) throw new Stop(say('buttonGone'));
    const asked = await takeDraft(provider, ASKED, { id: findings.code }, tx);
    const account = await checkMayReview(provider, tx, reviewer, asked?.account);
    const kept = await addEvidence(provider, tx, {
      ...fact,
      account,
      locale: asked?.value.locale,
      source: 'review',
      reviewer,
    });
    await tx.review.create({
      data: { reviewer, account: kept === 'child' ? null : account, createdAt: provider.now() },
    });
    if (typeof kept === 'string') return say('reviewTooYoung');
    await enqueue(tx, 'provider.announce', kept.id);
    const record = await findRecord(provider, account, tx);
    const counts = answerFor(provider, record, account, fact.date)?.answer;
    return counts ? say('reviewDone', { member: { account } }) : say('reviewOverruled');
  });
  return { text, replace: true };
}
