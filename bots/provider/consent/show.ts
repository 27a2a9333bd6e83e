import { type Actor, type Call, platformOf, type Reply } from '../../chat/chat.js';
import { Stop, uuidOf } from '../../chat/dispatch.js';
import { lines, type Message, paragraphs, say } from '../../chat/messages/say.js';
import { readRequest } from '../../exchange/calls.js';
import type { ReceivedRequest } from '../../runtime/generated/client.js';
import type { Provider } from '../context.js';
import { accountsOf, findRecord, type PersonRecord } from '../records/record.js';
import { cardFor } from './card.js';
import { findWithRecord, laneOf, openRequests } from './requests.js';

/** The ways in which a card reaches its person. */

/** A request that the caller may act on: it names their account, or one linked to it. */
export async function ownRequest(
  provider: Provider,
  call: Actor,
  handle: string | undefined,
): Promise<{ row: ReceivedRequest; record?: PersonRecord }> {
  const found = await findWithRecord(provider, uuidOf(handle));
  if (!found) throw new Stop(say('requestGone'));
  if (!accountsOf(found.record, found.row.account).includes(call.account)) throw new Stop(say('notYours'));
  return found;
}

export function checkStillOpen(provider: Provider, row: ReceivedRequest): void {
  if (row.state === 'shared') throw new Stop(say('alreadyShared'));
  if (row.state === 'withdrawn' || row.expiresAt <= provider.now()) throw new Stop(say('requestGone'));
}

export async function openCard(provider: Provider, call: Call, handle: string): Promise<Reply> {
  const { row, record } = await ownRequest(provider, call, handle);
  checkStillOpen(provider, row);
  return cardFor(provider, record, readRequest(row.token));
}

/** The newest open request's card, with a button for each of the others. */
export async function waitingCard(provider: Provider, account: string): Promise<Reply | undefined> {
  const record = await findRecord(provider, account);
  const [newest, ...others] = (await openRequests(provider, accountsOf(record, account))).map(({ token }) =>
    readRequest(token),
  );
  if (!newest) return undefined;
  const { text, buttons = [] } = await cardFor(provider, record, newest);
  const more = others.map(({ requestId, community, predicate }) => ({
    label: say('gateLabel', { name: community.name, age: predicate.minAge }),
    action: `open_${requestId}`,
  }));
  return { text: paragraphs(text, more.length > 0 && say('cardOthers')), buttons: [...buttons, ...more] };
}

/** Says what just happened to the record, and brings the person back to the request that led here. */
export async function thenBack(provider: Provider, account: string, happened: Message): Promise<Reply> {
  const card = await waitingCard(provider, account);
  return {
    text: paragraphs(happened, card?.text ?? say('nowVerify')),
    buttons: card?.buttons,
    replace: true,
  };
}

/** From the newest open request, or else from the record. */
export async function lastLocale(provider: Provider, account: string): Promise<string | undefined> {
  const [request] = await openRequests(provider, [account]);
  const asked = request && readRequest(request.token).locale;
  return asked ?? (await provider.db.account.findUnique({ where: { id: account } }))?.locale ?? undefined;
}

/** Writes to the account or, if it cannot be reached, to the one linked to it. */
export async function deliver(
  provider: Provider,
  record: PersonRecord | undefined,
  to: { account: string; locale?: string; lane?: string },
  reply: Reply,
): Promise<void> {
  const linked = accountsOf(record, to.account).filter((account) => account !== to.account);
  for (const account of [to.account, ...linked]) {
    const locale = to.locale ?? (await lastLocale(provider, account)) ?? 'en';
    if (await provider.messengers[platformOf(account)]?.tell({ account, locale, lane: to.lane }, reply))
      return;
  }
}

/** If no DM gets through, the consumer's reply has already named the other way to the card. */
export async function sendCard(provider: Provider, id: string): Promise<void> {
  const { row, record } = (await findWithRecord(provider, id)) ?? {};
  if (row?.state !== 'open' || row.expiresAt <= provider.now()) return;
  const request = readRequest(row.token);
  await deliver(
    provider,
    record,
    { account: row.account, locale: request.locale, lane: laneOf(provider, request) },
    { ...(await cardFor(provider, record, request)), once: `${id} ${row.cardAt.getTime()}` },
  );
}

const NOTICES: Record<string, Message> = {
  review: lines(say('reviewedNotice'), say('reviewedLate')),
  'age-app': say('ageAppNotice'),
  yivi: say('passportNotice'),
};

/** Tells a person that a reviewer or an identity service has changed their record. */
export async function announceEvidence(provider: Provider, id: string): Promise<void> {
  const evidence = await provider.db.evidence.findUnique({ where: { id } });
  if (!evidence) return;
  const { account } = evidence;
  const reply = await thenBack(provider, account, NOTICES[evidence.source] ?? say('verifiedNotice'));
  await deliver(provider, await findRecord(provider, account), { account }, { ...reply, once: id });
}
