import type { Sanction } from '../../../consumer/seats/rules/state.js';
import type { Call, Event, Result, SanctionChange, Sight } from '../../../consumer/seats/rules/terms.js';
import { MINUTE, SECOND } from '../model/calendar.js';

/** One member in one community, as the platform has them. It reports each change in an update that may be late. */

export const KINDS = ['server', 'supergroup', 'basicGroup', 'channel'] as const;
export type Kind = (typeof KINDS)[number];
export const [ROLE, UNVERIFIED] = ['adult', 'unverified'];

export interface Update {
  event: Event;
  /** Telegram loses only `chat_member` updates. */
  losable: boolean;
}

const isEqual = (a: unknown, b: unknown): boolean => JSON.stringify(a) === JSON.stringify(b);

export class Room {
  now = Date.UTC(2027, 0, 1);
  present = false;
  requesting = false;
  admin = false;
  screening = false;
  joinedAt = 0;
  roles = new Set<string>();
  readonly updates: Update[] = [];
  /** What a moderator or another bot last set, whatever has been written over it since. */
  private said: Sanction | null = null;
  private stored: Sanction | null = null;
  private sent = 0;

  constructor(readonly kind: Kind) {}

  private inForce(sanction: Sanction | null): Sanction | null {
    return sanction?.until && sanction.until * SECOND <= this.now ? null : sanction;
  }

  get sanction(): Sanction | null {
    return this.inForce(this.stored);
  }

  get word(): Sanction | null {
    return this.inForce(this.said);
  }

  get canWrite(): boolean {
    const { sanction } = this;
    return !sanction || (sanction.is === 'restricted' && sanction.allowed.includes('can_send_messages'));
  }

  /** Telegram's dates are in whole seconds. */
  private when(): { at: number; order: number } {
    const seconds = Math.floor(this.now / SECOND);
    this.sent += 1;
    return { at: this.kind === 'server' ? this.now : seconds * SECOND, order: seconds * 1e6 + this.sent };
  }

  private report(event: Event, losable = false): void {
    this.updates.push({ event, losable });
  }

  changed(): void {
    this.report({ is: 'seen', roles: [...this.roles], screening: this.screening, joinedAt: this.joinedAt });
  }

  request(): void {
    this.requesting = true;
    this.report({ is: 'arrived', where: 'outside', ...this.when() });
  }

  join(approved = false): void {
    Object.assign(this, { present: true, requesting: false, joinedAt: this.now });
    const { kind, screening } = this;
    const where = kind === 'channel' ? null : 'inside';
    const announced = kind === 'supergroup' || kind === 'basicGroup';
    this.report({ is: 'arrived', where, screening, approved, ...this.when() }, announced);
    if (announced) this.report({ is: 'arrived', where, joinMessage: `joined ${this.sent}`, ...this.when() });
  }

  leave(): void {
    if (this.present) this.report({ is: 'left', ...this.when() }, this.kind !== 'server');
    Object.assign(this, { present: false, admin: false, screening: false, roles: new Set() });
  }

  write(timeIsUp: boolean): void {
    if (!this.present) this.report({ is: 'arrived', where: 'commenting', thread: '1', ...this.when() });
    this.report({ is: 'wrote', message: `post ${this.when().order}`, timeIsUp });
  }

  /** Whoever writes last wipes out what was there. A change that alters nothing sends no update. */
  impose(by: SanctionChange['by'], after: Sanction | null): boolean {
    const before = this.sanction;
    if (isEqual(before, after)) return false;
    this.stored = after;
    if (by !== 'us') this.said = after;
    this.report({ is: 'sanctioned', by, before, after, order: this.when().order }, true);
    if (after?.is !== 'banned') return true;
    this.requesting = false;
    this.leave();
    return true;
  }

  private sight(): Sight {
    const { kind, present, admin: untouchable, joinedAt, screening, sanction } = this;
    if (kind === 'server')
      return { present, untouchable, ...(present && { joinedAt, screening, roles: [...this.roles] }) };
    return kind === 'basicGroup' ? { present, untouchable } : { present, untouchable, sanction };
  }

  private setRole(role: string, has: boolean): Result {
    if (!this.present) return 'no';
    if (this.roles.has(role) === has) return 'yes';
    this.roles[has ? 'add' : 'delete'](role);
    this.changed();
    return 'yes';
  }

  private kick(): Result {
    if (this.kind === 'server' || this.kind === 'basicGroup') {
      const was = this.present;
      this.leave();
      return was ? 'yes' : 'no';
    }
    if (this.present) this.impose('us', { is: 'banned', until: Math.floor((this.now + MINUTE) / SECOND) });
    this.impose('us', null);
    return 'yes';
  }

  /** Carries out one of our calls. Undefined if the platform refuses it. */
  perform(call: Call): Result | undefined {
    if (this.admin && (call.do === 'kick' || call.do === 'sanction')) return undefined;
    switch (call.do) {
      case 'look':
        return this.sight();
      case 'give':
      case 'take':
        return this.setRole(ROLE, call.do === 'give');
      case 'tidy':
        return this.setRole(UNVERIFIED, false);
      case 'kick':
        return this.kick();
      case 'sanction':
        // Lifting a ban is a call of its own, which touches nothing else.
        if (call.to || call.from?.is !== 'banned' || this.sanction?.is === 'banned')
          this.impose('us', call.to);
        return 'yes';
      case 'approve':
        if (this.requesting) this.join(true);
        return this.present ? 'yes' : 'no';
      case 'decline': {
        const was = this.requesting;
        this.requesting = false;
        return was ? 'yes' : 'no';
      }
      default:
        return 'yes';
    }
  }
}
