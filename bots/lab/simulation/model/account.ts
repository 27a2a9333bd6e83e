import { DAY, lastBirthday, MINUTE } from './calendar.js';
import { disagree, type Finding, FULL_TRUST, type Trust, type Verdict, weigh } from './evidence.js';

/** What a gate asks for. `level` is an index in `LEVELS`. */
export interface Demand {
  minAge: number;
  level: number;
}

/** A yes that was shared. The model never knows exactly when it took effect, so it has two ends. */
export interface Yes extends Demand {
  gate: number;
  cutoff: number;
  days: number;
  sharedAt: number;
  /** When everything had settled after it. */
  settledAt?: number;
  /** It has to give access. Otherwise it only may. */
  sure: boolean;
  /** Since when a setting has left it without support. */
  doubtedAt?: number;
  /** The provider has lost it, so nothing there can end it. It may last until then. */
  endsBy?: number;
  ended?: { by: 'provider' | 'community'; at: number; settled: boolean };
}

/** How long an admission outlasts the setting that it rested on. */
export const GRACE = 7 * DAY;
const MARGIN = 10 * MINUTE;

const meets = (yes: Demand, { minAge, level }: Demand): boolean => yes.minAge >= minAge && yes.level >= level;

/** What one account is entitled to in its community. */
export class Account {
  findings: Finding[] = [];
  readonly yeses: Yes[] = [];
  revoked = false;
  /** They have used `/forget`, so a roster adds them only to a record that they made since. */
  forgotten = false;

  /** Notes what a source is about to say. Returns the function to call once the provider has acknowledged it. */
  find(said: Omit<Finding, 'certain'>, now: number): () => void {
    const finding = { ...said, certain: false };
    // Nothing is kept of a child's record, and what quarrels with an earlier finding may be turned away.
    if (finding.from > lastBirthday(13, now)) for (const each of this.findings) each.certain = false;
    const heard =
      finding.source === 'review' ||
      this.findings.every((each) => !disagree(each, finding) || (each.source === 'self' && each.certain));
    this.findings.push(finding);
    return () => {
      finding.certain = heard;
    };
  }

  forget(now: number, certain: boolean): void {
    const child = this.findings.some(({ from }) => from > lastBirthday(14, now));
    // That someone was found to be a child outlives their record.
    const kept = this.findings.filter(({ from }) => !certain || (child && from > lastBirthday(19, now)));
    this.findings = kept.map((each) => ({ ...each, certain: false }));
    this.forgotten = true;
    if (certain) this.end('provider', now);
  }

  verdict(age: number, level: number, trust: Trust, now: number): Verdict {
    return weigh(this.findings, lastBirthday(age, now), level, trust);
  }

  share(yes: Yes): void {
    this.doubt(({ gate }) => gate === yes.gate);
    this.yeses.push(yes);
  }

  doubt(which: (yes: Yes) => boolean = () => true): void {
    for (const yes of this.yeses.filter(which)) yes.sure = false;
  }

  end(by: 'provider' | 'community', at: number, which: (yes: Yes) => boolean = () => true): void {
    for (const yes of this.yeses.filter(which))
      if (yes.ended?.by !== 'provider' && (by === 'community' || !yes.endsBy))
        yes.ended = { at, settled: false, ...yes.ended, by };
  }

  /** After any change of the findings, or of what the operator trusts. */
  reweigh(trust: Trust, now: number): void {
    for (const yes of this.yeses) {
      const under = (trusting: Trust): Verdict => weigh(this.findings, yes.cutoff, yes.level, trusting);
      const [atBest, today] = [under(FULL_TRUST), under(trust)];
      if (atBest === 'no') this.end('provider', now, (each) => each === yes);
      if (atBest !== 'yes' || today === 'unsure' || now - (yes.doubtedAt ?? now) > GRACE - MARGIN)
        yes.sure = false;
      yes.doubtedAt = today === 'no' ? (yes.doubtedAt ?? now) : undefined;
    }
  }

  settle(now: number): void {
    for (const yes of this.yeses) {
      yes.settledAt ??= now;
      if (yes.ended) yes.ended.settled = true;
    }
  }

  /** `lately` also counts a yes that ended since everything last settled, as its grant may be on its way. */
  mayEnter(demand: Demand, now: number, lately = false): boolean {
    return this.yeses.some((yes) => {
      const { settledAt = now, days, doubtedAt = now, endsBy = now, ended } = yes;
      const lasts = Math.min(settledAt + days * DAY, doubtedAt + GRACE, endsBy) + MARGIN > now;
      return lasts && meets(yes, demand) && (!ended || (lately && !ended.settled));
    });
  }

  mustEnter(gate: number, demand: Demand, now: number): boolean {
    const holds = (yes: Yes): boolean =>
      yes.sure && !yes.ended && yes.doubtedAt === undefined && yes.sharedAt + yes.days * DAY - MARGIN > now;
    return !this.revoked && this.yeses.some((yes) => yes.gate === gate && holds(yes) && meets(yes, demand));
  }
}
