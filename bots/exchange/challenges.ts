import { createChallenge } from '../../protocol/credentials/challenge.js';
import type { Challenge, Prisma } from '../runtime/generated/client.js';

/** Nonces that work once. The consumer, the provider and the API each keep theirs in a table of this shape. */

interface Where {
  nonce?: string;
  account?: string;
  scope?: string;
  used?: boolean;
  expiresAt?: { gt?: Date; lte?: Date };
}

interface ChallengeTable {
  create(args: { data: Prisma.ChallengeCreateInput }): Promise<Challenge>;
  findFirst(args: { where: Where }): Promise<Challenge | null>;
  updateMany(args: { where: Where; data: Partial<Challenge> }): Promise<{ count: number }>;
  deleteMany(args: { where: Where }): Promise<unknown>;
}

// Tells our nonces from a caller's own, so that one is still refused after its row is pruned.
const MARK = '0fa9e0fa9e0fa9e0';
const OURS = new RegExp(`^${MARK}[0-9a-f]{48}$`);

export function isOurNonce(nonce: string): boolean {
  return OURS.test(nonce);
}

export async function pruneChallenges(table: ChallengeTable, now: Date): Promise<void> {
  await table.deleteMany({ where: { expiresAt: { lte: now } } });
}

/** A challenge for an account replaces its earlier one in the same scope. */
export async function issueChallenge(
  table: ChallengeTable,
  now: Date,
  owner?: { account: string; scope?: string; locale?: string },
): Promise<Pick<Challenge, 'nonce' | 'expiresAt'>> {
  const { nonce: random, expiresAt } = createChallenge(now);
  const nonce = MARK + random.slice(MARK.length);
  await pruneChallenges(table, now);
  if (owner) await table.deleteMany({ where: { account: owner.account, scope: owner.scope } });
  await table.create({ data: { nonce, expiresAt, ...owner } });
  return { nonce, expiresAt };
}

/** With `account`, only a challenge that was made for it. */
export async function findChallenge(
  table: ChallengeTable,
  now: Date,
  nonce = '',
  account?: string,
): Promise<Challenge | null> {
  // It comes from outside, and Postgres would answer a zero byte with an error.
  if (!/^[\w-]{1,128}$/.test(nonce)) return null;
  return table.findFirst({ where: { nonce, account, used: false, expiresAt: { gt: now } } });
}

export async function hasChallenge(table: ChallengeTable, now: Date, account: string): Promise<boolean> {
  return (await table.findFirst({ where: { account, expiresAt: { gt: now } } })) !== null;
}

/** Call it after every other check, so that a forgery cannot use a nonce up. Of two calls at once, one wins. */
export async function useChallenge(
  table: ChallengeTable,
  now: Date,
  nonce: string,
): Promise<'fresh' | 'used' | 'expired'> {
  const live = { nonce, expiresAt: { gt: now } };
  const data = { used: true, account: null, scope: null, locale: null };
  if ((await table.updateMany({ where: { ...live, used: false }, data })).count > 0) return 'fresh';
  return (await table.findFirst({ where: live })) ? 'used' : 'expired';
}
