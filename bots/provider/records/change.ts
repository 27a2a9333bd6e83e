import { randomUUID } from 'node:crypto';
import { cutoffFor } from '../../../protocol/age.js';
import type { Assurance } from '../../../protocol/fields.js';
import { platformOf } from '../../chat/chat.js';
import type { Prisma } from '../../runtime/generated/client.js';
import { withdrawAnswers, withdrawUntrue } from '../consent/withdrawals.js';
import type { Provider, Tx } from '../context.js';
import { ADULT, cautionMarker, cautionsOf, isChild } from './cautions.js';
import { noteOverruled } from './disputes.js';
import {
  ASSURANCE_OF,
  type Fact,
  type Finding,
  hasStronger,
  limitsIn,
  rulesOut,
  type Source,
  type StoredFinding,
  seenFrom,
} from './evidence.js';
import { markerExpiry } from './markers.js';
import { accountsOf, lockAccount, lockRecord, type PersonRecord, sealFact } from './record.js';

export interface NewEvidence extends Fact {
  /** For a review, the id of its row. */
  id?: string;
  account: string;
  locale?: string;
  source: Source;
  /** If not the source's usual one. */
  assurance?: Assurance;
  reviewer?: string;
  issuer?: string;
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
  for (const each of accountsOf(record, account)) await dropAccount(provider, tx, each);
  if (record) await tx.person.delete({ where: { id: record.personId } });
}

/** Removes evidence from whichever records hold it, and withdraws the answers that nothing else supports. */
export async function removeEvidence(
  provider: Provider,
  tx: Tx,
  where: Prisma.EvidenceWhereInput,
): Promise<number> {
  let withdrawn = 0;
  for (const {
    personId,
    person: { accounts },
  } of await tx.evidence.findMany({
    where,
    distinct: 'personId',
    select: { personId: true, person: { select: { accounts: true } } },
  })) {
    const account = accounts[0]?.id ?? '';
    await lockRecord(provider, tx, account);
    await tx.evidence.deleteMany({ where: { ...where, personId } });
    withdrawn += await withdrawUntrue(provider, tx, account);
  }
  return withdrawn;
}

/** So that voiding the under-13 finding does not also lose another source's word that they are a minor. */
async function keepMinority(
  provider: Provider,
  tx: Tx,
  findings: StoredFinding[],
  accounts: string[],
): Promise<void> {
  const cutoff = cutoffFor(ADULT, provider.now());
  const cautions = await cautionsOf(
    provider,
    tx,
    findings.map((each) => each.account),
  );
  const data = findings
    .filter(
      ({ id, born, date }) =>
        (born === 'on' ? date > cutoff : born === 'after' && date >= cutoff) &&
        !cautions.some((caution) => caution.id === id),
    )
    .flatMap(({ id, source, assurance, reviewer, issuer, createdAt }) =>
      accounts.map((account, index) => ({
        id: index === 0 ? id : undefined,
        marker: cautionMarker(provider, account),
        under: ADULT,
        source,
        assurance,
        reviewer,
        issuer,
        createdAt,
      })),
    );
  await tx.caution.createMany({ data });
}

async function turnChildAway(
  provider: Provider,
  tx: Tx,
  record: PersonRecord | undefined,
  finding: NewEvidence & Finding,
  createdAt: Date,
): Promise<void> {
  const { id, account, source, assurance, reviewer, issuer } = finding;
  const findings = record?.findings ?? [];
  const overruled = hasStronger(findings, finding);
  const data = (overruled ? [account] : accountsOf(record, account)).map((each) => ({
    id: each === account ? id : undefined,
    marker: cautionMarker(provider, each),
    source,
    assurance,
    reviewer,
    issuer,
    createdAt,
  }));
  await tx.caution.createMany({ data });
  if (!record || !overruled) {
    await keepMinority(provider, tx, findings, accountsOf(record, account));
    return eraseRecord(provider, tx, record, account);
  }
  if (hasStronger(seenFrom(account, findings, false), finding)) {
    await tx.person.update({ where: { id: record.personId }, data: { cautioned: true } });
    await withdrawUntrue(provider, tx, account);
  } else {
    // The stronger source vouched for the linked account, whose record stays.
    const own = findings.filter((each) => each.account === account);
    await keepMinority(provider, tx, own, [account]);
    await dropAccount(provider, tx, account);
    await removeEvidence(provider, tx, { account });
  }
}

/** A review is always kept, since it may settle what holds the others back. */
function isHeldBack(finding: Finding, earlier: Finding[], cautions: StoredFinding[]): boolean {
  const standing = limitsIn([...earlier, finding]) as StoredFinding[];
  return (
    finding.source !== 'review' &&
    cautions.some((caution) => standing.some(({ id }) => id === caution.id) && rulesOut(caution, finding))
  );
}

/** Records what a source says, and withdraws any answer that this makes untrue. */
export async function addEvidence(
  provider: Provider,
  tx: Tx,
  evidence: NewEvidence,
): Promise<{ id: string } | 'child' | 'heldBack'> {
  const { id = randomUUID(), account, locale, source, assurance, reviewer, issuer, credential } = evidence;
  const finding = { ...evidence, assurance: assurance ?? ASSURANCE_OF[source] };
  const record = await lockAccount(provider, tx, account);
  const cautions = await cautionsOf(provider, tx, accountsOf(record, account));
  const earlier = record?.findings ?? cautions;
  const now = provider.now();
  // Order decides what a review settles, so it must not depend on two machines' clocks.
  const createdAt = new Date(Math.max(now.getTime(), (earlier.at(-1)?.createdAt.getTime() ?? 0) + 1));
  if (isChild(evidence, now)) {
    await turnChildAway(provider, tx, record, finding, createdAt);
    await noteOverruled(provider, tx, earlier, reviewer);
    return 'child';
  }
  if (isHeldBack(finding, earlier, cautions)) return 'heldBack';
  const accounts = { create: { id: account, platform: platformOf(account), locale } };
  const personId =
    record?.personId ?? (await tx.person.create({ data: { accounts, cautioned: cautions.length > 0 } })).id;
  const sealed = sealFact(provider, id, evidence);
  await tx.evidence.create({
    data: { id, personId, account, source, assurance, sealed, reviewer, issuer, credential, createdAt },
  });
  if (record) await withdrawUntrue(provider, tx, account);
  await noteOverruled(provider, tx, earlier, reviewer);
  return { id };
}
