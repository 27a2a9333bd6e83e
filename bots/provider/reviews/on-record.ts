import { lines, type Message, say } from '../../chat/messages/say.js';
import type { Provider, Tx } from '../context.js';
import { isChild } from '../records/cautions.js';
import { limitsIn, type StoredFinding, seenFrom, standing } from '../records/evidence.js';
import { findingsOf } from '../records/record.js';
import { counted } from '../trust/rules.js';
import { readTrust } from '../trust/stored.js';

/** What a reviewer is shown of a record. */

const WORDS = { on: 'reviewOnRecord', by: 'reviewOnRecordBy', after: 'reviewOnRecordAfter' } as const;

/** The findings that decide this account's answers, each at the strength that it has there. */
export async function countingFor(provider: Provider, tx: Tx, account: string): Promise<StoredFinding[]> {
  const findings = await findingsOf(provider, tx, account);
  const { current } = await readTrust(provider, tx);
  const seen = seenFrom(account, counted(findings, current), current.links);
  const own = [...standing(seen), ...limitsIn(seen)];
  // What speaks against a yes holds even from the linked account, or from a source that is no longer trusted.
  const against = [...standing(findings), ...limitsIn(findings)].filter(
    ({ id, born, date }) =>
      born !== 'by' &&
      !own.some((each) => each.id === id || (each.born !== 'after' && each.date >= date && born === 'on')),
  );
  return [...own, ...against];
}

function describe(finding: StoredFinding, account: string): Message {
  const { born, date, source, assurance, createdAt } = finding;
  const basis = { source: say(`reviewSource_${source}`), assurance: say(`reviewAssurance_${assurance}`) };
  const entry = isChild(finding, createdAt)
    ? say('reviewOnRecordChild', { date: { day: createdAt.toISOString() }, ...basis })
    : say(WORDS[born], { date: { day: date }, ...basis });
  return finding.account === account ? entry : say('reviewOnLinked', { entry });
}

export function describeFindings(findings: StoredFinding[], account: string): Message {
  // Anyone can pile up limits, and a message holds only so much. The tightest of each source says it all.
  const shown = findings
    .toSorted((a, b) => b.date.localeCompare(a.date))
    .filter(
      (each, at, all) =>
        at === all.findIndex(({ born, source }) => born === each.born && source === each.source),
    );
  return shown.length > 0 ? lines(...shown.map((each) => describe(each, account))) : say('reviewNoDate');
}
