import { holdsADate, holdsAToken } from '../../simulation/checks/leaks.js';
import type { Code } from '../../simulation/violations.js';
import type { Story } from './people.js';

export const RECOVERY_BOUND_MS = 30_000;

export interface Violation {
  code:
    | Code
    | 'person_stuck'
    | 'consent_lost'
    | 'consent_invented'
    | 'verdict_missing'
    | 'verdict_twice'
    | 'verdict_wrong'
    | 'access_late'
    | 'access_unearned'
    | 'process_exited'
    | 'secret_printed'
    | 'shutdown_unclean'
    | 'readiness_wrong'
    | 'fault_never_fired';
  detail: string;
}

/** An answer to one request: as the provider signed it, or as the consumer's audit has it. */
export interface Answer {
  request: string;
  account: string;
  yes: boolean;
}

export interface Ledger {
  consents: Answer[];
  verdicts: Answer[];
  /** The accounts that hold an admission. */
  admitted: string[];
}

export interface Evidence extends Ledger {
  stories: Story[];
  /** What the simulation's watchers and checks found. */
  breaches: Violation[];
  auditValid: boolean;
  /** Every row in the consumer's database. */
  stored: string;
  processes: { name: string; output: string; crashes: string[] }[];
  /** By the name of their setting. */
  secrets: [name: string, value: string][];
  fired: Record<string, number>;
}

/** Counted from the end of the faults or, for a consent given after that, from its acknowledgement. */
export function waitAfterRecovery({ accessAt = Infinity, acknowledgedAt = 0, recoveredAt }: Story): number {
  return Math.max(0, accessAt - Math.max(acknowledgedAt, recoveredAt));
}

function* judgePerson(story: Story, ledger: Ledger): Generator<Violation> {
  const { account, intent, pressedShareAt, acknowledgedAt, accessAt, hasAccess } = story;
  const detail = `${account} (${intent})`;
  const consents = ledger.consents.filter((each) => each.account === account);
  const admitted = ledger.admitted.includes(account);
  const sharedYes = intent === 'yes' && consents.some(({ yes }) => yes);
  if (!story.finished) yield { code: 'person_stuck', detail };
  if (acknowledgedAt && consents.length === 0) yield { code: 'consent_lost', detail };
  if (consents.some(({ yes }) => !pressedShareAt || yes !== (intent === 'yes')))
    yield { code: 'consent_invented', detail };
  const early = accessAt !== undefined && accessAt < (pressedShareAt ?? Infinity);
  if (early || (!sharedYes && (admitted || accessAt))) yield { code: 'access_unearned', detail };
  const inTime = admitted && hasAccess && waitAfterRecovery(story) <= RECOVERY_BOUND_MS;
  if (intent === 'yes' && acknowledgedAt && !inTime) yield { code: 'access_late', detail };
}

/** Holds what people saw against what both operators stored. */
export function* judgeLedger(stories: Story[], ledger: Ledger): Generator<Violation> {
  const { consents, verdicts, admitted } = ledger;
  for (const story of stories) yield* judgePerson(story, ledger);
  for (const { request, account } of consents) {
    const count = verdicts.filter((each) => each.request === request).length;
    if (count !== 1)
      yield { code: count ? 'verdict_twice' : 'verdict_missing', detail: `${account} ${request}` };
  }
  for (const { request, account, yes } of verdicts) {
    if (!consents.some((each) => each.request === request && each.account === account && each.yes === yes))
      yield { code: 'verdict_wrong', detail: `${account} ${request}` };
  }
  for (const account of admitted) {
    if (!stories.some((story) => story.account === account))
      yield { code: 'access_unearned', detail: account };
  }
}

export function* judge(evidence: Evidence): Generator<Violation> {
  const { stories, breaches, auditValid, stored, processes, secrets, fired } = evidence;
  yield* breaches;
  yield* judgeLedger(stories, evidence);
  if (!auditValid) yield { code: 'audit_invalid', detail: '`ofage audit verify` failed' };
  const births = stories.map(({ born }) => born);
  if (holdsADate(stored, births)) yield { code: 'date_leaked', detail: "in the consumer's database" };
  for (const { name, output, crashes } of processes) {
    for (const crash of crashes) yield { code: 'process_exited', detail: `${name}. ${crash}` };
    const printed = secrets.filter(([, value]) => output.includes(value)).map(([setting]) => setting);
    if (holdsAToken(output)) printed.push('a token');
    if (holdsADate(output, births)) printed.push('a date of birth');
    for (const what of new Set(printed)) yield { code: 'secret_printed', detail: `${name} printed ${what}` };
  }
  for (const [kind, count] of Object.entries(fired)) {
    if (count === 0) yield { code: 'fault_never_fired', detail: kind };
  }
}
