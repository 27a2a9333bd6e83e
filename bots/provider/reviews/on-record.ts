import { lines, type Message, say } from '../../chat/messages/say.js';
import type { Provider } from '../context.js';
import { isChild } from '../records/cautions.js';
import { limitsIn, type StoredFinding, seenFrom, standing } from '../records/evidence.js';

/** What a reviewer is shown of a record. */

const WORDS = { on: 'reviewOnRecord', by: 'reviewOnRecordBy', after: 'reviewOnRecordAfter' } as const;

/** The findings that decide this account's answers, each at the strength that it has there. */
export function countingFor(provider: Provider, findings: StoredFinding[], account: string): StoredFinding[] {
  const seen = seenFrom(account, findings, provider.settings.LINK_CARRIES_ASSURANCE);
  const own = [...standing(seen), ...limitsIn(seen)];
  // What speaks against a yes on the linked account holds here too.
  const against = [...standing(findings), ...limitsIn(findings)].filter(
    ({ id, born, date }) =>
      born !== 'by' &&
      !own.some((each) => each.id === id || (each.born !== 'after' && each.date >= date && born === 'on')),
  );
  return [...own, ...against];
}

function describe(finding: StoredFinding, account: string): Message {
  const { born, date, source, assurance, createdAt } = finding;
  const basis = { source: say(`reviewSource_${source}`), assurance };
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
