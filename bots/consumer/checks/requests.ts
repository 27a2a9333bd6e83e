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
import { type Button, platformOf, type Reply } from '../../chat/chat.js';
import { discordInstall, startLink } from '../../chat/invites.js';
import { plainName } from '../../chat/messages/render.js';
import { paragraphs, say } from '../../chat/messages/say.js';
import type { ProviderInfo, ProviderLink } from '../../exchange/calls.js';
import { RateLimited, readRequest } from '../../exchange/calls.js';
import { newDiscreetName } from '../../exchange/codes.js';
import type { SentRequest } from '../../runtime/generated/client.js';
import { describeError } from '../../runtime/log.js';
import type { Consumer } from '../context.js';
import { type GateIn, providersOf } from '../gates/terms.js';
import type { SeatIn } from '../seats/seat.js';
import { queueRequest, waitAfter } from './queue.js';

/** Signing a request, storing it, and handing it to the provider. */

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

function signRequest(consumer: Consumer, { gate, member }: SeatIn, provider: string): BoundRequest {
  const { minAge, admissionDays } = gate;
  return createBoundRequest(
    {
      consumerDomain: consumer.domain,
      providerDomain: provider,
      account: member.account,
      community: communityFor(consumer, gate, member.account),
      minAssurance: gate.minAssurance as Assurance,
      admissionDays,
      locale: boundRequestSchema.shape.locale.safeParse(member.locale).data,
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
  pressed: boolean,
): Promise<Handover> {
  const request = await storeRequest(consumer, seat, provider, signRequest(consumer, seat, provider));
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
      await queueRequest(consumer, request.id, seat.gateId, wait, pressed && limited);
      return { problem: limited ? 'checkQueued' : 'checkDelayed' };
    }
    if (limited) return { problem: 'checkTooFast' };
    return { problem: (error as Refusal).code === 'too_many_ages' ? 'checkTooManyAges' : 'checkRefused' };
  }
}

export async function askProvider(consumer: Consumer, seat: SeatIn, provider: string): Promise<Reply> {
  const handover = await handOver(consumer, seat, provider, true);
  if ('problem' in handover) return { text: say(handover.problem, { provider }) };
  const { info, button, token } = handover;
  if (!button) return { text: say('checkElsewhere', { provider }) };
  const onDiscord = platformOf(seat.member.account) === 'discord';
  const sent = onDiscord && !info.discord?.quarantined && say('checkSent', { provider });
  if (seat.gate.discreet) {
    const code = readRequest(token).community.name;
    // Using /consent in the server would tell the provider which one it is.
    return {
      text: paragraphs(sent, say('checkCode', { provider, code }), onDiscord && say('checkNoDmDiscreet')),
      buttons: [button],
    };
  }
  const text = onDiscord ? paragraphs(sent, say('checkNoDm')) : say('promptProvider', { provider });
  const consent = info.discord?.consentCommandId;
  return { text, buttons: [button], commandIds: consent ? { consent } : undefined };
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
  if (provider) await handOver(consumer, seat, provider, false);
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
