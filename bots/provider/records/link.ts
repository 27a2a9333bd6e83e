import { z } from 'zod';
import { after, DAY, MINUTE } from '../../../protocol/time.js';
import { type Call, idOf, platformName, platformOf, type Reply } from '../../chat/chat.js';
import { Stop } from '../../chat/dispatch.js';
import { paragraphs, say } from '../../chat/messages/say.js';
import { newCode, readCode } from '../../exchange/codes.js';
import { enqueue } from '../../runtime/jobs/jobs.js';
import { withdrawUntrue } from '../consent/withdrawals.js';
import type { Provider, Tx } from '../context.js';
import { type DraftKind, findDrafts, saveDraft, takeDraft } from '../drafts.js';
import { dropAccount } from './change.js';
import { formerAccount, hasPast, mark, markedUntil } from './markers.js';
import { lockAccount, type PersonRecord } from './record.js';

/** One account offers a code, the other claims it, and the first confirms. Either may hold the record. */

const COOLING_OFF = 30 * DAY;

const sideSchema = z.object({ account: z.string(), name: z.string(), locale: z.string() });
type Side = z.infer<typeof sideSchema>;

const OFFERED: DraftKind<Side> = { name: 'link offer', lifetime: 10 * MINUTE, schema: sideSchema };
const CLAIMED: DraftKind<[Side, Side]> = {
  name: 'link claim',
  lifetime: 10 * MINUTE,
  schema: z.tuple([sideSchema, sideSchema]),
};

const sideOf = ({ account, name, locale }: Call): Side => ({ account, name: name ?? idOf(account), locale });

interface Plan {
  record: PersonRecord;
  added: Side;
  replaced: string | undefined;
}

/** What linking these two would do, or why it is refused. Checked at every step. */
async function plan(provider: Provider, tx: Tx, a: Side, b: Side): Promise<Plan> {
  if (platformOf(a.account) === platformOf(b.account)) throw new Stop(say('linkSamePlatform'));
  const [ofA, ofB] = [await lockAccount(provider, tx, a.account), await lockAccount(provider, tx, b.account)];
  const [record, added] = ofA ? [ofA, b] : [ofB, a];
  if (!record) throw new Stop(say('linkNoRecord'));
  if (ofA && ofB) throw new Stop(say(ofA.personId === ofB.personId ? 'linkAlready' : 'linkHasOwn'));
  if (await hasPast(provider, tx, added.account)) throw new Stop(say('linkHasOwn'));
  if (record.findings.some(({ reviewer }) => reviewer === added.account)) throw new Stop(say('reviewOwn'));
  const replaced = record.accounts.find(({ platform }) => platform === platformOf(added.account))?.id;
  // A marker, so that erasing the record and starting again does not cut the wait short.
  const allowedFrom = await markedUntil(provider, tx, 'linked', (added === a ? b : a).account);
  if (allowedFrom) throw new Stop(say('linkCoolingOff', { date: allowedFrom }));
  return { record, added, replaced };
}

async function question(
  provider: Provider,
  self: Side,
  other: Side,
  yes: string,
  no: string,
): Promise<Reply> {
  const { replaced } = await plan(provider, provider.db, self, other);
  return {
    text: paragraphs(
      say('linkQuestion', {
        platform: platformName(other.account),
        name: other.name,
        account: idOf(other.account),
      }),
      replaced !== undefined && say('linkReplaces', { account: replaced }),
    ),
    buttons: [
      { label: say('linkButton'), action: yes },
      { label: say('cancelButton'), action: no },
    ],
  };
}

export async function offerLink(provider: Provider, call: Call): Promise<Reply> {
  const [claim] = await findDrafts(provider, CLAIMED, { account: call.account });
  if (claim) return question(provider, ...claim.value, `link_${claim.id}`, `nolink_${claim.id}`);
  const code = await saveDraft(provider, OFFERED, call.account, sideOf(call), { id: newCode(10) });
  return { text: say('linkCode', { command: { code: `/link ${code}` } }) };
}

export async function enterCode(provider: Provider, call: Call, typed: string): Promise<Reply> {
  const [offer] = await findDrafts(provider, OFFERED, { id: readCode(typed) });
  if (!offer) throw new Stop(say('linkUnknownCode'));
  return question(provider, sideOf(call), offer.value, `claim_${offer.id}`, 'cancel');
}

export function claimLink(provider: Provider, call: Call, code: string): Promise<Reply> {
  return provider.db.$transaction(async (tx) => {
    const offer = await takeDraft(provider, OFFERED, { id: code }, tx);
    if (!offer) throw new Stop(say('linkUnknownCode'));
    await plan(provider, tx, offer.value, sideOf(call));
    await enqueue(
      tx,
      'provider.link',
      await saveDraft(provider, CLAIMED, offer.account, [offer.value, sideOf(call)], { tx }),
    );
    return { text: say('linkNowOther', { platform: platformName(offer.account) }), replace: true };
  });
}

export async function askToConfirmLink(provider: Provider, id: string): Promise<void> {
  const [claim] = await findDrafts(provider, CLAIMED, { id });
  if (!claim) return;
  const reply = await question(provider, ...claim.value, `link_${id}`, `nolink_${id}`).catch((error) => {
    if (error instanceof Stop) return { text: error.text };
    throw error;
  });
  await provider.messengers[platformOf(claim.account)]?.tell(claim.value[0], { ...reply, once: id });
}

export async function refuseLink(provider: Provider, { account }: Call, id: string): Promise<Reply> {
  const claim = await takeDraft(provider, CLAIMED, { id, account });
  return { text: say(claim ? 'cancelled' : 'buttonGone'), replace: true };
}

export function confirmLink(provider: Provider, call: Call, id: string): Promise<Reply> {
  return provider.db.$transaction(async (tx) => {
    const claim = await takeDraft(provider, CLAIMED, { id, account: call.account }, tx);
    if (!claim) throw new Stop(say('buttonGone'));
    const { record, added, replaced } = await plan(provider, tx, ...claim.value);
    const { personId } = record;
    if (replaced) {
      await dropAccount(provider, tx, replaced);
      const own = await tx.evidence.updateMany({
        where: { personId, account: replaced },
        data: { account: formerAccount(provider, replaced) },
      });
      if (own.count > 0) await mark(provider, tx, 'past', replaced);
    }
    const accounts = {
      create: { id: added.account, platform: platformOf(added.account), locale: added.locale },
    };
    await tx.person.update({ where: { id: personId }, data: { accounts } });
    for (const { account } of claim.value)
      await mark(provider, tx, 'linked', account, after(provider.now(), COOLING_OFF));
    await withdrawUntrue(provider, tx, added.account);
    return {
      text: paragraphs(say('linkDone'), !record.trust.current.links && say('linkOwnWord')),
      replace: true,
    };
  });
}
