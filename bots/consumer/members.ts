import { randomBytes } from 'node:crypto';
import { sha256 } from '../../protocol/signature.js';
import type { Place } from '../chat/chat.js';
import type { Community, Member } from '../runtime/generated/client.js';
import type { Consumer, Tx } from './context.js';

export function ensureCommunity(consumer: Consumer, { ref, name, locale }: Place): Promise<Community> {
  return consumer.db.community.upsert({
    where: { ref },
    create: { ref, name, locale },
    update: { name, locale },
  });
}

/** The audit names members by this. It proves which account was meant until the salt is erased. */
export function pseudonymOf(account: string, salt: string): string {
  return sha256(`${salt}\n${account}`);
}

export function newPseudonym(account: string): { id: string; salt: string } {
  const salt = randomBytes(16).toString('base64url');
  return { id: pseudonymOf(account, salt), salt };
}

export function ensureMember(
  consumer: Consumer,
  community: Community,
  { account, locale }: { account: string; locale?: string },
): Promise<Member> {
  const communityId = community.id;
  const seenAt = consumer.now();
  return consumer.db.member.upsert({
    where: { account_communityId: { account, communityId } },
    create: { ...newPseudonym(account), account, communityId, locale: locale ?? community.locale, seenAt },
    update: { locale, seenAt, erased: false },
  });
}

type Who = Pick<Member, 'communityId' | 'account'>;

export function revocationKey(
  consumer: Consumer,
  { communityId, account }: Who,
): { communityId: string; marker: string } {
  return { communityId, marker: consumer.vault.marker('revoked', `${communityId} ${account}`) };
}

export async function isRevoked(consumer: Consumer, tx: Tx, who: Who): Promise<boolean> {
  return (await tx.revocation.findFirst({ where: revocationKey(consumer, who) })) !== null;
}
