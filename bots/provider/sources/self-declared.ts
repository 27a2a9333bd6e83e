import { z } from 'zod';
import { dateOf } from '../../../protocol/age.js';
import { dateField } from '../../../protocol/fields.js';
import { MINUTE } from '../../../protocol/time.js';
import type { Call, Reply } from '../../chat/chat.js';
import { Stop } from '../../chat/dispatch.js';
import { type Message, paragraphs, say, verbatim } from '../../chat/messages/say.js';
import { thenBack } from '../consent/show.js';
import type { Provider, Tx } from '../context.js';
import { type DraftKind, saveDraft, takeDraft } from '../drafts.js';
import { isChild } from '../records/cautions.js';
import { hasPast } from '../records/markers.js';
import { findRecord, hasDate, lockAccount, type PersonRecord } from '../records/record.js';
import { datesIn, readDate } from './dates.js';
import { takeFacts, WORDS_FOR } from './outside.js';
import { ageWanted, waysToProve } from './ways.js';

/** A child's date is null, so that it is not stored even while it waits for confirmation. */
const DATES: DraftKind<(string | null)[]> = {
  name: 'dates',
  lifetime: 15 * MINUTE,
  schema: z.array(dateField.nullable()),
};

async function whyNot(
  provider: Provider,
  tx: Tx,
  record: PersonRecord | undefined,
  account: string,
): Promise<Message | undefined> {
  if (hasDate(record)) return say('enrollAlready');
  if (!provider.settings.SELF_DECLARED) return say('enrollOff');
  return (await hasPast(provider, tx, account)) ? say('enrollNoSecondTry') : undefined;
}

async function refusal(
  provider: Provider,
  record: PersonRecord | undefined,
  account: string,
  reason: Message,
): Promise<Reply> {
  const { text, buttons } = await waysToProve(
    provider,
    record,
    'reviewed',
    await ageWanted(provider, account),
  );
  return { text: paragraphs(reason, text), buttons };
}

/** Reads a typed date. It is repeated in words, and counts only once it is confirmed. */
export async function enroll(
  provider: Provider,
  { account }: Call,
  typed: string | undefined,
): Promise<Reply> {
  const record = await findRecord(provider, account);
  const reason = await whyNot(provider, provider.db, record, account);
  if (reason) return refusal(provider, record, account, reason);
  if (typed === undefined)
    return {
      text: say('enrollIntro'),
      buttons: (await waysToProve(provider, record, 'self-declared', await ageWanted(provider, account)))
        .buttons,
    };

  const now = provider.now();
  const readings = readDate(typed, now);
  const again = { label: say('retypeButton'), ask: true } as const;
  if (typeof readings === 'string')
    return { text: paragraphs(say(readings), say('dateExample')), buttons: [again] };
  const dates = datesIn(readings);
  const id = await saveDraft(
    provider,
    DATES,
    account,
    dates.map((date) => (isChild({ born: 'on', date }, now) ? null : date)),
  );
  const [only] = dates.length === 1 ? dates : [];
  const choices = dates.map((day, index) => ({
    label: only ? say('confirmDateButton') : verbatim({ day }),
    action: `born_${id}_${index}`,
  }));
  return {
    text: paragraphs(
      only ? say('enrollConfirm', { date: { day: only } }) : say('enrollWhich'),
      say('enrollFinal'),
    ),
    buttons: [...choices, again],
  };
}

export async function confirmDate(
  provider: Provider,
  { account, locale }: Call,
  handle: string,
): Promise<Reply> {
  const [id = '', index] = handle.split('_');
  const outcome = await provider.db.$transaction(async (tx) => {
    const date = (await takeDraft(provider, DATES, { id, account }, tx))?.value[Number(index)];
    if (date === undefined) throw new Stop(say('enrollStale'));
    const reason = await whyNot(provider, tx, await lockAccount(provider, tx, account), account);
    if (reason) throw new Stop(reason);
    const fact = { born: 'on' as const, date: date ?? dateOf(provider.now()) };
    return takeFacts(provider, tx, { account, locale, source: 'self', announce: false }, [fact]);
  });
  return outcome === 'saved'
    ? thenBack(provider, account, say('enrollSaved'))
    : { text: say(WORDS_FOR[outcome]), replace: true };
}
