import { z } from 'zod';
import { cutoffFor, dateOf } from '../../../protocol/age.js';
import { dateField } from '../../../protocol/fields.js';
import { after, DAY, MINUTE } from '../../../protocol/time.js';
import type { Call, Reply } from '../../chat/chat.js';
import { Stop } from '../../chat/dispatch.js';
import { type Message, paragraphs, say } from '../../chat/messages/say.js';
import { readCode } from '../../exchange/codes.js';
import type { Draft } from '../../runtime/generated/client.js';
import { enqueue } from '../../runtime/jobs/jobs.js';
import type { Provider, Tx } from '../context.js';
import { type DraftKind, findDrafts, type OpenDraft, saveDraft, takeDraft } from '../drafts.js';
import { ADULT, isChild } from '../records/cautions.js';
import { addEvidence } from '../records/change.js';
import { counts, noteDispute } from '../records/disputes.js';
import { contradicts, type Fact, factSchema, namesNobody, type StoredFinding } from '../records/evidence.js';
import { accountsOf, findingsOf, findRecord, lockAccount } from '../records/record.js';
import { datesIn, readDate } from '../sources/dates.js';
import { answerUnder } from '../trust/rules.js';
import { readTrust } from '../trust/stored.js';
import { ASKED } from './asking.js';
import { attendReviews, DECLINES } from './notices.js';
import { countingFor, describeFindings } from './on-record.js';
import { isReviewer, updateReviewer } from './reviewers.js';

/** A reviewer's work on one request. */

/** Then others can take it. */
const TAKEN_FOR = DAY;

const earlierFactSchema = z
  .object({ date: dateField, exact: z.boolean() })
  .transform(({ date, exact }): Fact => ({ born: exact ? 'on' : 'by', date }));

/** What a reviewer is about to confirm. */
const FINDINGS: DraftKind<{ code: string; facts: Fact[] }> = {
  name: 'findings',
  lifetime: 15 * MINUTE,
  schema: z.object({ code: z.string(), facts: z.array(factSchema.or(earlierFactSchema)) }),
};

async function checkMayReview<T>(
  provider: Provider,
  tx: Tx,
  reviewer: string,
  asked: OpenDraft<T> | undefined,
): Promise<OpenDraft<T>> {
  if (!(await isReviewer(provider, reviewer, tx))) throw new Stop(say('notReviewer'));
  if (!asked) throw new Stop(say('reviewUnknownCode'));
  const { account, takenBy, takenUntil } = asked;
  if (accountsOf(await findRecord(provider, account, tx), account).includes(reviewer))
    throw new Stop(say('reviewOwn'));
  if (takenBy && takenBy !== reviewer && takenUntil && takenUntil > provider.now())
    throw new Stop(say('reviewTaken', { reviewer: { account: takenBy, name: null }, date: takenUntil }));
  return asked;
}

/** Changes a request that is free, or this reviewer's. Of two reviewers at once, one gets it. */
async function changeRequest(
  provider: Provider,
  reviewer: string,
  code: string,
  data: Partial<Draft>,
): Promise<void> {
  const [found] = await findDrafts(provider, ASKED, { id: code });
  const { id, takenBy } = await checkMayReview(provider, provider.db, reviewer, found);
  const { count } = await provider.db.draft.updateMany({ where: { id, takenBy }, data });
  if (count === 0) await changeRequest(provider, reviewer, code, data);
}

export async function takeRequest(provider: Provider, call: Call, code: string): Promise<Reply> {
  await changeRequest(provider, call.account, code, {
    takenBy: call.account,
    takenUntil: after(provider.now(), TAKEN_FOR),
  });
  return { ...(await inspect(provider, call, { code })), replace: true };
}

export async function handBack(provider: Provider, { account }: Call, code: string): Promise<Reply> {
  await changeRequest(provider, account, code, { takenBy: null, takenUntil: null });
  return { text: say('reviewHandedBack'), replace: true };
}

/** `handle` is the code, and then the reason once they have picked one. */
export async function declineRequest(provider: Provider, { account }: Call, handle: string): Promise<Reply> {
  const [code = '', declined = ''] = handle.split('_');
  if (!Object.hasOwn(DECLINES, declined)) {
    const buttons = [
      { label: say('unreachedButton'), action: `refuse_${code}_unreached` },
      { label: say('unconfirmedButton'), action: `refuse_${code}_unconfirmed` },
      { label: say('cancelButton'), action: 'cancel' },
    ];
    return { text: say('reviewDeclineWhy'), buttons, replace: true };
  }
  await changeRequest(provider, account, code, { declined, expiresAt: provider.now() });
  await attendReviews(provider);
  return { text: say('reviewDeclined'), replace: true };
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
    return atLeast ? [bound(atLeast)] : [...(onRecord ? [born(onRecord.date)] : []), bound(ADULT)];
  const readings = readDate(date, now);
  if (typeof readings === 'string') throw new Stop(paragraphs(say(readings), say('dateExample')));
  return datesIn(readings).map(born);
}

/** Shows a reviewer who asked, and what they can record. Nothing is recorded until they press. */
export async function inspect(provider: Provider, call: Call, finding: Found): Promise<Reply> {
  const code = readCode(finding.code);
  const [asked] = await findDrafts(provider, ASKED, { id: code });
  const { account, takenBy, takenUntil } = await checkMayReview(provider, provider.db, call.account, asked);
  const until =
    takenBy === call.account && takenUntil && takenUntil > provider.now() ? takenUntil : undefined;
  const counting = await countingFor(provider, provider.db, account);
  const onRecord = counting.findLast(({ born }) => born === 'on');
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
      describeFindings(counting, account),
      say('reviewHow', { code }),
      until ? say('reviewYours', { date: until }) : say('reviewTakeFirst'),
    ),
    buttons: [
      ...choices.map(([, label], index) => ({ label, action: `vouch_${id}_${index}` })),
      until
        ? { label: say('handBackButton'), action: `untake_${code}` }
        : { label: say('takeButton'), action: `take_${code}`, style: 'primary' },
      { label: say('declineReviewButton'), action: `refuse_${code}` },
      { label: say('cancelButton'), action: 'cancel' },
    ],
  };
}

/** `handle` is the draft, the choice, and then a mark of the findings that the reviewer has agreed to overrule. */
export async function vouch(
  provider: Provider,
  { account: reviewer, locale }: Call,
  handle: string,
): Promise<Reply> {
  const [draft = '', index, agreed] = handle.split('_');
  const reply = await provider.db.$transaction(async (tx): Promise<Reply> => {
    const [card] = await findDrafts(provider, FINDINGS, { id: draft, account: reviewer }, tx);
    const fact = card?.value.facts[Number(index)];
    if (!card || !fact) throw new Stop(say('buttonGone'));
    const [waiting] = await findDrafts(provider, ASKED, { id: card.value.code }, tx);
    const { account, id: code } = await checkMayReview(provider, tx, reviewer, waiting);
    await lockAccount(provider, tx, account);
    const opposed = (await countingFor(provider, tx, account)).filter((each) => contradicts(each, fact));
    const mark = provider.vault
      .marker('card', opposed.map(({ id }) => id).join())
      .replaceAll('_', '-')
      .slice(0, 10);
    if (opposed.length > 0 && agreed !== mark)
      return {
        text: paragraphs(
          say('reviewDisagrees', { member: { account } }),
          describeFindings(opposed, account),
          say(isChild(fact, provider.now()) ? 'reviewConfirmChild' : 'reviewConfirm'),
        ),
        buttons: [
          { label: say('overruleButton'), action: `vouch_${draft}_${index}_${mark}`, style: 'danger' },
          { label: say('cancelButton'), action: 'cancel' },
        ],
      };
    if (!(await takeDraft(provider, FINDINGS, { id: draft }, tx))) throw new Stop(say('buttonGone'));
    const asked = await checkMayReview(
      provider,
      tx,
      reviewer,
      await takeDraft(provider, ASKED, { id: code }, tx),
    );
    await updateReviewer(tx, reviewer, { locale });
    const { id } = await tx.review.create({ data: { reviewer, account, createdAt: provider.now() } });
    const finding = { ...fact, id, account, locale: asked.value.locale, source: 'review' as const, reviewer };
    const kept = await addEvidence(provider, tx, finding);
    if (kept !== 'child') await enqueue(tx, 'provider.announce', id);
    const text = await reportOn(provider, tx, finding, opposed);
    return { text, buttons: [{ label: say('undoButton'), action: `undo_${id}` }] };
  });
  return { ...reply, replace: true };
}

/** Says what came of a review. The operator hears if it lost or could yet lose, or if it set an age app aside. */
async function reportOn(
  provider: Provider,
  tx: Tx,
  { id, account }: { id: string; account: string },
  opposed: StoredFinding[],
): Promise<Message> {
  const findings = await findingsOf(provider, tx, account);
  const stored = findings.find((each) => each.id === id) as StoredFinding;
  const { current, widest } = await readTrust(provider, tx);
  if (!counts(stored, findings, current)) {
    await noteDispute(provider, tx, id, 'overruled');
    const older = answerUnder(current, findings, stored.date, account)?.answer;
    return say(older ? 'reviewOverruledOlder' : 'reviewOverruled');
  }
  if (opposed.some(namesNobody)) await noteDispute(provider, tx, id, 'overrules');
  // Putting the setting back would overrule it, with no word to anyone.
  else if (!counts(stored, findings, widest)) await noteDispute(provider, tx, id, 'opposes');
  return stored.born === 'after' ? say('reviewTooYoung') : say('reviewDone', { member: { account } });
}
