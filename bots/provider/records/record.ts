import type { BoundRequest } from '../../../protocol/bound.js';
import { type Assurance, meetsAssurance } from '../../../protocol/fields.js';
import type { Account, Evidence, Person } from '../../runtime/generated/client.js';
import type { Provider, Tx } from '../context.js';
import { answerUnder, counted } from '../trust/rules.js';
import { type InForce, readTrust } from '../trust/stored.js';
import { cautionsOf } from './cautions.js';
import {
  type Answer,
  ASSURANCE_OF,
  type Fact,
  factSchema,
  type Source,
  type StoredFinding,
} from './evidence.js';

/** All that the provider knows about one person. */
export interface PersonRecord {
  personId: string;
  version: number;
  accounts: Account[];
  /** Oldest first, and as they were stored. `trust` says what they count for. */
  findings: StoredFinding[];
  trust: InForce;
}

/** Sealed as its index, so that every sealed fact has the same length. The order is stored data. */
const KINDS = factSchema.shape.born.options;

export function sealFact(provider: Pick<Provider, 'vault'>, id: string, { born, date }: Fact): string {
  return provider.vault.seal(`${date} ${KINDS.indexOf(born)}`, id);
}

function openFinding(
  provider: Pick<Provider, 'vault'>,
  { sealed, personId: _person, ...row }: Evidence,
): StoredFinding {
  const [date, kind] = provider.vault.open(sealed, row.id).split(' ');
  const source = row.source as Source;
  const assurance = (row.assurance as Assurance | null) ?? ASSURANCE_OF[source];
  const fact = factSchema.parse({ date, born: KINDS[Number(kind)] });
  return { ...row, ...fact, source, assurance, createdAt: new Date(row.createdAt) };
}

export type PersonRow = Person & { accounts: Account[]; evidence: Evidence[] };

export async function openRecord(
  provider: Pick<Provider, 'vault'>,
  tx: Tx,
  row: PersonRow,
  trust: InForce,
): Promise<PersonRecord> {
  const { id: personId, version, accounts, evidence, cautioned } = row;
  const cautions = cautioned
    ? await cautionsOf(
        provider,
        tx,
        accounts.map(({ id }) => id),
      )
    : [];
  const findings = [...evidence.map((each) => openFinding(provider, each)), ...cautions];
  return {
    personId,
    version,
    accounts,
    trust,
    findings: findings.sort((a, b) => +a.createdAt - +b.createdAt),
  };
}

export async function findRecord(
  provider: Provider,
  account: string,
  tx: Tx = provider.db,
): Promise<PersonRecord | undefined> {
  const row = await tx.account.findUnique({
    where: { id: account },
    select: { person: { include: { accounts: true, evidence: true } } },
  });
  return row ? openRecord(provider, tx, row.person, await readTrust(provider, tx)) : undefined;
}

/** An under-13 finding counts even where there is no record. */
export async function findingsOf(provider: Provider, tx: Tx, account: string): Promise<StoredFinding[]> {
  return (await findRecord(provider, account, tx))?.findings ?? cautionsOf(provider, tx, [account]);
}

/** Holds the record until the transaction ends, so that nothing is signed from data that is being changed. */
export async function lockRecord(
  provider: Provider,
  tx: Tx,
  account: string,
): Promise<PersonRecord | undefined> {
  await tx.$executeRaw`
    UPDATE provider.people SET version = version + 1
    WHERE id = (SELECT "personId" FROM provider.accounts WHERE id = ${account})`;
  return findRecord(provider, account, tx);
}

/** Held for one batch of a roster, which changes many records without `lockAccount`. */
export async function lockAllAccounts(tx: Tx): Promise<void> {
  await tx.$executeRaw`SELECT pg_advisory_xact_lock(hashtext('ofage roster'))`;
}

/** `lockRecord` for a change that must also exclude others while the account has no record yet. */
export async function lockAccount(
  provider: Provider,
  tx: Tx,
  account: string,
): Promise<PersonRecord | undefined> {
  await tx.$executeRaw`
    SELECT pg_advisory_xact_lock_shared(hashtext('ofage roster')), pg_advisory_xact_lock(13, hashtext(${account}))`;
  return lockRecord(provider, tx, account);
}

/** The findings that the settings trust, each at the assurance that it has today. */
export function countedIn(record: PersonRecord | undefined): StoredFinding[] {
  return record ? counted(record.findings, record.trust.current) : [];
}

export function hasDate(record: PersonRecord | undefined): boolean {
  return countedIn(record).some(({ born }) => born !== 'after');
}

/** The account and the one linked to it. */
export function accountsOf(record: PersonRecord | undefined, account: string): string[] {
  return record ? record.accounts.map(({ id }) => id) : [account];
}

export function answerFor(
  record: PersonRecord | undefined,
  account: string,
  cutoff: string,
): Answer | undefined {
  return record && answerUnder(record.trust.current, record.findings, cutoff, account);
}

/** The answer that may be shared for this request, if there is one. */
export function shareable(record: PersonRecord | undefined, request: BoundRequest): Answer | undefined {
  const answer = answerFor(record, request.account, request.predicate.cutoff);
  return answer && meetsAssurance(answer.assurance, request.minAssurance) ? answer : undefined;
}
