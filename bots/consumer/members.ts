import { randomBytes } from 'node:crypto';
import { sha256 } from '../../protocol/signature.js';
import type { Place } from '../chat/chat.js';
import { platformOf } from '../chat/chat.js';
import { firstSupported } from '../chat/messages/languages.js';
import { plainName } from '../chat/messages/render.js';
import type { Community, Member } from '../runtime/generated/client.js';
import type { Consumer, Tx } from './context.js';

/** A Telegram chat has no language of its own, so it keeps that of the admin who last set a gate up. */
export function ensureCommunity(
  consumer: Consumer,
  { ref, name, locale }: Place,
  setsLocale: boolean = platformOf(ref) === 'discord',
): Promise<Community> {
  return consumer.db.community.upsert({
    where: { ref },
    create: { ref, name, locale },
    update: { name, locale: setsLocale ? locale : undefined },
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

/** Only Discord's username. Telegram's mentions resolve, and a display name there can be an advert. */
export function nameToKeep({ account, name }: { account: string; name?: string }): string | undefined {
  return name && platformOf(account) === 'discord' ? plainName(name).slice(0, 32) : undefined;
}

export function ensureMember(
  consumer: Consumer,
  community: Community,
  who: { account: string; locale?: string; name?: string },
): Promise<Member> {
  const { account } = who;
  const locale = who.locale && firstSupported(who.locale, community.locale);
  const name = nameToKeep(who);
  const communityId = community.id;
  const seenAt = consumer.now();
  return consumer.db.member.upsert({
    where: { account_communityId: { account, communityId } },
    create: {
      ...newPseudonym(account),
      account,
      name,
      communityId,
      locale: locale ?? community.locale,
      seenAt,
    },
    update: { name, locale, seenAt, erased: false },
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

export function erasureMarker(consumer: Consumer, { communityId, account }: Who): string {
  return consumer.vault.marker('erased', `${communityId} ${account}`);
}

export async function wasErasedSince(consumer: Consumer, who: Who, since: Date): Promise<boolean> {
  return (
    (await consumer.db.erasure.count({
      where: { marker: erasureMarker(consumer, who), at: { gte: since } },
    })) > 0
  );
}
