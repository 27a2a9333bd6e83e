import { randomUUID } from 'node:crypto';
import { ageAt } from '../../../protocol/age.js';
import { meetsAssurance } from '../../../protocol/fields.js';
import { platformOf } from '../../chat/chat.js';
import type { Prisma } from '../../runtime/generated/client.js';
import { withdrawAnswers, withdrawUntrue } from '../consent/withdrawals.js';
import type { Provider, Tx } from '../context.js';
import { ASSURANCE_OF, type Fact, hasStronger, type Source, seenFrom } from './evidence.js';
import { mark, markerExpiry } from './markers.js';
import { accountsOf, lockRecord, type PersonRecord, sealFact } from './record.js';

/** No date is kept for anyone younger, whatever its source. */
export const YOUNGEST = 13;

export function isChild({ date, exact }: Fact, now: Date): boolean {
  return exact && ageAt(date, now) < YOUNGEST;
}

interface NewEvidence extends Fact {
  account: string;
  locale?: string;
  source: Source;
  reviewer?: string;
  credential?: string;
}

/** Takes an account's answers back, and removes all that names it. */
export async function dropAccount(provider: Provider, tx: Tx, account: string): Promise<void> {
  await withdrawAnswers(provider, tx, { account });
  await tx.receivedRequest.deleteMany({ where: { account } });
  await tx.draft.deleteMany({ where: { account } });
  await tx.providerChallenge.deleteMany({ where: { account } });
  await tx.review.updateMany({ where: { account }, data: { account: null } });
  await tx.account.deleteMany({ where: { id: account } });
  const owner = provider.vault.marker('owner', account);
  await tx.marker.updateMany({ where: { owner }, data: { expiresAt: markerExpiry(provider) } });
}

/** The caller holds the record's lock. */
export async function eraseRecord(
  provider: Provider,
  tx: Tx,
  record: PersonRecord | undefined,
  account: string,
): Promise<void> {
  for (const each of accountsOf(record, account)) {
    await dropAccount(provider, tx, each);
    if (record) await mark(provider, tx, 'tried', each);
  }
  if (record) await tx.person.delete({ where: { id: record.personId } });
}

/** Removes evidence from whichever records hold it, and withdraws the answers that nothing else supports. */
export async function removeEvidence(
  provider: Provider,
  tx: Tx,
  where: Prisma.EvidenceWhereInput,
): Promise<number> {
  let withdrawn = 0;
  for (const { id: personId, accounts } of await tx.person.findMany({
    where: { evidence: { some: where } },
    include: { accounts: true },
  })) {
    const account = accounts[0]?.id ?? '';
    await lockRecord(provider, tx, account);
    await tx.evidence.deleteMany({ where: { ...where, personId } });
    withdrawn += await withdrawUntrue(provider, tx, account);
  }
  return withdrawn;
}

/** Neither their own word nor an old roster may bring back a date that a better source has ruled out. */
async function ruleOut(provider: Provider, tx: Tx, account: string, source: Source): Promise<void> {
  await mark(provider, tx, 'tried', account);
  if (source !== 'self' && source !== 'roster') await mark(provider, tx, 'erased', account);
}

async function turnChildAway(
  provider: Provider,
  tx: Tx,
  record: PersonRecord | undefined,
  { account, source }: NewEvidence,
): Promise<void> {
  const claims = record?.claims ?? [];
  if (!hasStronger(claims, source)) await eraseRecord(provider, tx, record, account);
  else if (!hasStronger(seenFrom(account, claims, false), source)) {
    // The stronger source vouched for the linked account, whose record stays.
    await dropAccount(provider, tx, account);
    await removeEvidence(provider, tx, { account });
  }
  await ruleOut(provider, tx, account, source);
}

/** For a source that shows only that they were born after a date. It cannot prove a no, but it undoes weaker claims. */
export async function dropClaimsUpTo(
  provider: Provider,
  tx: Tx,
  account: string,
  bornAfter: string,
  source: Source,
): Promise<void> {
  const claims = (await lockRecord(provider, tx, account))?.claims ?? [];
  const untrue = claims.filter(
    ({ date, assurance }) => date <= bornAfter && !meetsAssurance(assurance, ASSURANCE_OF[source]),
  );
  if (untrue.length === 0) return;
  await removeEvidence(provider, tx, { id: { in: untrue.map(({ id }) => id) } });
  await ruleOut(provider, tx, account, source);
}

/** Records what a source says, and withdraws any answer that this makes untrue. Returns its id, or nothing for a child. */
export async function addEvidence(
  provider: Provider,
  tx: Tx,
  evidence: NewEvidence,
): Promise<string | undefined> {
  const { account, locale, source, reviewer, credential } = evidence;
  const record = await lockRecord(provider, tx, account);
  const now = provider.now();
  if (isChild(evidence, now)) {
    await turnChildAway(provider, tx, record, evidence);
    return undefined;
  }
  const accounts = { create: { id: account, platform: platformOf(account), locale } };
  const personId = record?.personId ?? (await tx.person.create({ data: { accounts } })).id;
  const id = randomUUID();
  // Order decides what a review settles, so it must not depend on two machines' clocks.
  const createdAt = new Date(Math.max(now.getTime(), (record?.claims.at(-1)?.createdAt.getTime() ?? 0) + 1));
  const sealed = sealFact(provider, id, evidence);
  await tx.evidence.create({
    data: { id, personId, account, source, sealed, reviewer, credential, createdAt },
  });
  if (record) await withdrawUntrue(provider, tx, account);
  return id;
}
