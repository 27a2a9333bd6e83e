import { dateOf } from '../../../protocol/age.js';
import {
  type BoundRequest,
  boundRequestSchema,
  createBoundRequest,
  REQUEST_LIFETIME,
} from '../../../protocol/bound.js';
import type { Refusal } from '../../../protocol/errors.js';
import type { Assurance } from '../../../protocol/fields.js';
import { sha256 } from '../../../protocol/signature.js';
import { after } from '../../../protocol/time.js';
import { encodeToken } from '../../../protocol/token.js';
import type { AgeRequest } from '../../../protocol/verify.js';
import { type Button, type Call, platformOf, type Reply } from '../../chat/chat.js';
import { discordInstall, discordProfile, startLink } from '../../chat/invites.js';
import { plainName } from '../../chat/messages/render.js';
import { lines, type Message, paragraphs, say, type Value, verbatim } from '../../chat/messages/say.js';
import type { ProviderInfo, ProviderLink } from '../../exchange/calls.js';
import { RateLimited, readRequest } from '../../exchange/calls.js';
import { newDiscreetName } from '../../exchange/codes.js';
import type { SentRequest } from '../../runtime/generated/client.js';
import { describeError } from '../../runtime/log.js';
import { type Consumer, platformFor } from '../context.js';
import { type GateIn, providersOf } from '../gates/terms.js';
import { raise } from '../gates/troubles.js';
import type { SeatIn } from '../seats/seat.js';
import { queueRequest, waitAfter } from './queue.js';

/** Signing a request, storing it, and handing it to the provider. */

type Press = Pick<Call, 'ownLocale' | 'readOnly'>;

/** Asking the same thing again on the same day gives the request that is already open. */
export function storeRequest(
  consumer: Consumer,
  { id: seatId, gate }: SeatIn,
  provider: string,
  request: AgeRequest,
): Promise<SentRequest> {
  const now = consumer.now();
  const openKey = [
    request.version,
    // A request that was signed under another name or key is no longer accepted.
    sha256(`${consumer.domain} ${consumer.key.publicKey.spki}`).slice(0, 8),
    provider,
    gate.minAge,
    gate.minAssurance,
    gate.admissionDays,
    gate.discreet,
    dateOf(now),
  ].join(' ');
  const expiresAt = after(now, REQUEST_LIFETIME);
  return consumer.db.sentRequest.upsert({
    where: { seatId_openKey: { seatId, openKey } },
    create: { id: request.requestId, seatId, openKey, provider, token: encodeToken(request), expiresAt },
    update: { provider },
  });
}

/** The stand-in id is the same each time, so that the limit of three ages holds, and differs for each account. */
function communityFor(
  { vault }: Consumer,
  { community, discreet }: GateIn,
  account: string,
): BoundRequest['community'] {
  if (!discreet) return { id: community.ref, name: plainName(community.name.slice(0, 128)) || community.ref };
  const hash = Buffer.from(vault.marker('stand-in', `${community.id} ${account}`), 'base64url');
  return { id: `${platformOf(account)}:${hash.readBigUInt64BE() | (1n << 63n)}`, name: newDiscreetName() };
}

function signRequest(
  consumer: Consumer,
  { gate, member }: SeatIn,
  provider: string,
  press?: Press,
): BoundRequest {
  const { minAge, admissionDays } = gate;
  // The stored language falls back on the community's, which would hint at where they are.
  const locale = gate.discreet ? press?.ownLocale : member.locale;
  return createBoundRequest(
    {
      consumerDomain: consumer.domain,
      providerDomain: provider,
      account: member.account,
      community: communityFor(consumer, gate, member.account),
      minAssurance: gate.minAssurance as Assurance,
      admissionDays,
      locale: boundRequestSchema.shape.locale.safeParse(locale).data,
      minAge,
    },
    { key: consumer.key, now: consumer.now() },
  );
}

/** Where the person opens the card if no DM reaches them. */
function cardButton(info: ProviderInfo, account: string, requestId: string): Button | undefined {
  if (platformOf(account) === 'telegram') {
    const url = info.telegram && startLink(info.telegram.username, `open_${requestId}`);
    return url ? { label: say('verifyButton'), url } : undefined;
  }
  const app = info.discord?.applicationId;
  return app ? { label: say('installButton'), url: discordInstall(app) } : undefined;
}

type Handover =
  | { info: ProviderInfo; button: Button | undefined; token: string }
  | { problem: 'checkTooManyAges' | 'checkTooFast' | 'checkRefused' | 'checkDelayed' | 'checkQueued' };

async function handOver(
  consumer: Consumer,
  seat: SeatIn,
  provider: string,
  press?: Press,
): Promise<Handover> {
  const request = await storeRequest(consumer, seat, provider, signRequest(consumer, seat, provider, press));
  const link = consumer.providers.get(provider) as ProviderLink;
  try {
    await link.submit(request.token);
    const info = await link.describe();
    return { info, button: cardButton(info, seat.member.account, request.id), token: request.token };
  } catch (error) {
    consumer.log.warn({ provider, ...describeError(error) }, 'a provider did not take a request');
    const limited = error instanceof RateLimited;
    const wait = waitAfter(error);
    if (wait !== undefined) {
      await queueRequest(consumer, request.id, seat.gateId, wait, press !== undefined && limited);
      return { problem: limited ? 'checkQueued' : 'checkDelayed' };
    }
    if (limited) return { problem: 'checkTooFast' };
    return { problem: (error as Refusal).code === 'too_many_ages' ? 'checkTooManyAges' : 'checkRefused' };
  }
}

/** What to do on Discord if no DM comes. */
function withoutDm({ discreet }: GateIn, { readOnly }: Press, quarantined = false): Message {
  if (!discreet && !readOnly) return say('checkNoDm');
  return lines(
    !quarantined && say('checkPressAgain'),
    (quarantined || !readOnly) && say('checkInDm'),
    discreet && !readOnly && say('checkNotHere'),
  );
}

export async function askProvider(
  consumer: Consumer,
  seat: SeatIn,
  provider: string,
  press: Press = {},
): Promise<Reply> {
  const { gate, member } = seat;
  const handover = await handOver(consumer, seat, provider, press);
  if ('problem' in handover) return { text: say(handover.problem, { provider }) };
  const { info, button, token } = handover;
  if (!button) return { text: say('checkElsewhere', { provider }) };
  const discord = platformOf(member.account) === 'discord' ? info.discord : undefined;
  if (discord?.quarantined) await raise(consumer, gate.communityId, 'providerQuarantine', gate.id);
  const text = paragraphs(
    discord && !discord.quarantined && say('checkSent', { provider }),
    gate.discreet
      ? say('checkCode', { provider, code: readRequest(token).community.name })
      : !discord && say('promptProvider', { provider }),
    discord && withoutDm(gate, press, discord.quarantined),
    await realBots(consumer, { ...gate, providers: [provider] }),
  );
  // Where it is clickable, it would be used in the server.
  const consent = !gate.discreet && !press.readOnly && discord?.consentCommandId;
  return { text, buttons: [button], commandIds: consent ? { consent } : undefined };
}

async function nameBot(consumer: Consumer, ref: string, info: ProviderInfo): Promise<Value | undefined> {
  // Telegram makes a link of the name.
  if (platformOf(ref) === 'telegram') return info.telegram && { link: `@${info.telegram.username}` };
  if (!info.discord) return undefined;
  const link = { link: discordProfile(info.discord.userId) };
  const name = await platformFor(consumer, ref)
    .botName?.(info.discord.userId)
    .catch((error) => consumer.log.warn(describeError(error), "a provider's bot could not be named"));
  return name ? { parts: [verbatim(name), verbatim(link)], separator: ' ' } : link;
}

/** A paragraph that names the bots of a gate's providers and links to them, so that a look-alike stands out. */
export async function realBots(
  consumer: Consumer,
  { providers, community }: { providers: string[]; community: { ref: string } },
): Promise<Message | undefined> {
  const named: Message[] = [];
  for (const provider of providers) {
    const info = await describeProvider(consumer, provider);
    const bot = info && (await nameBot(consumer, community.ref, info));
    if (bot) named.push(say('realBot', { provider, bot }));
  }
  return named.length > 0 ? lines(...named) : undefined;
}

/** The provider to ask before a press. There is none if they have to choose one, or to carry tokens by hand. */
function soleProvider(consumer: Consumer, gate: GateIn): string | undefined {
  if (gate.discreet) return undefined;
  const [provider, ...others] = providersOf(consumer, gate);
  return provider && others.length === 0 && consumer.providers.has(provider) ? provider : undefined;
}

/** Hands a newcomer's request over before they press, so that their first press opens the card. */
export async function askAhead(consumer: Consumer, seat: SeatIn): Promise<void> {
  const provider = soleProvider(consumer, seat.gate);
  if (provider) await handOver(consumer, seat, provider);
}

interface CardLink {
  provider: string;
  button: Button;
}

/** A link that anyone can use: the provider greets each person with the card that waits for them. */
export async function linkToWaitingCard(
  consumer: Consumer,
  gate: GateIn,
  payload = 'waiting',
): Promise<CardLink | undefined> {
  const provider = soleProvider(consumer, gate);
  const bot = provider && (await describeProvider(consumer, provider))?.telegram;
  return bot
    ? { provider, button: { label: say('verifyButton'), url: startLink(bot.username, payload) } }
    : undefined;
}

/** A link to this seat's own card. */
export async function linkToCard(consumer: Consumer, seat: SeatIn): Promise<CardLink | undefined> {
  const where = { seatId: seat.id, openKey: { not: null }, expiresAt: { gt: consumer.now() } };
  const request = await consumer.db.sentRequest.findFirst({ where, orderBy: { expiresAt: 'desc' } });
  return request ? linkToWaitingCard(consumer, seat.gate, `open_${request.id}`) : undefined;
}

/** Undefined while it cannot be reached. */
export async function describeProvider(
  consumer: Consumer,
  provider: string,
): Promise<ProviderInfo | undefined> {
  try {
    return await consumer.providers.get(provider)?.describe();
  } catch (error) {
    consumer.log.warn({ provider, ...describeError(error) }, 'a provider could not be reached');
    return undefined;
  }
}
