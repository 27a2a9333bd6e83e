import { randomBytes, randomUUID } from 'node:crypto';
import { z } from 'zod';
import { after, DAY } from '../../../protocol/time.js';
import type { Call, Options, Reply, Role } from '../../chat/chat.js';
import { Stop } from '../../chat/dispatch.js';
import { discordInvite } from '../../chat/invites.js';
import { type Message, paragraphs, say } from '../../chat/messages/say.js';
import type { Community, Gate, Prisma } from '../../runtime/generated/client.js';
import { changeCommunity } from '../audit/append.js';
import { describeChannelWriters } from '../channel-writers.js';
import { describeProvider } from '../checks/requests.js';
import { type Consumer, platformFor } from '../context.js';
import { ensureCommunity, ensureMember } from '../members.js';
import { endAdmissions } from '../seats/admissions.js';
import { notify, wakeGate } from '../seats/store.js';
import { describeTerms } from './describe.js';
import { findGate, gatesIn, MAX_GATES, placeOf } from './find.js';
import { describeUnchecked } from './move-in.js';
import { termsFrom } from './options.js';
import { placePanel, refreshNotice } from './panel.js';
import { describeImpasse } from './passable.js';
import { warnOfAges } from './recent-ages.js';
import { withSnapshot } from './snapshot.js';
import { describeExposures, describeLinks } from './status.js';
import { boundProvidersOf, doorOf, type GateIn, insufficientFor, type Terms, termsSchema } from './terms.js';

const proposalSchema = z.object({ id: z.string(), terms: termsSchema });

/** The gate for this role, or else one for the same age whose role was deleted: its admissions carry on. */
async function findEarlier(
  consumer: Consumer,
  community: Community,
  { role, minAge }: Pick<Terms, 'role' | 'minAge'>,
): Promise<Gate | undefined> {
  const same = await consumer.db.gate.findFirst({ where: { communityId: community.id, role } });
  if (same) return same;
  const gates = await gatesIn(consumer, community.ref);
  const platform = platformFor(withSnapshot(consumer, community.ref), community.ref);
  for (const gate of gates.filter((each) => each.minAge === minAge)) {
    if ((await platform.inspect(doorOf(gate))) === 'roleMissing') return gate;
  }
  if (gates.length >= MAX_GATES) throw new Stop(say('tooManyGates', { max: MAX_GATES }));
  return undefined;
}

/** Those that have run out count too: they must not get time to renew under terms that they never met. */
function insufficient(gateId: string, terms: Terms): Prisma.SeatWhereInput {
  return { gateId, admittedUntil: { not: null }, ...insufficientFor(terms) };
}

/** The admissions that ran out while the gate was off, and whose members keep their access for now. */
async function countLapsed({ db, now }: Consumer, earlier: Gate | undefined, terms: Terms): Promise<number> {
  if (!earlier || earlier.enabled) return 0;
  return db.seat.count({
    where: { gateId: earlier.id, admittedUntil: { lte: now() }, NOT: insufficientFor(terms) },
  });
}

async function missingProviders(
  consumer: Consumer,
  ref: string,
  { providers, discreet }: Terms,
): Promise<Message[]> {
  const platform = platformFor(consumer, ref);
  const warnings: Message[] = [];
  for (const provider of boundProvidersOf(consumer, { providers })) {
    const info = await describeProvider(consumer, provider);
    const bot = platform.rolesOf ? info?.discord : undefined;
    if (!info) warnings.push(say('providerUnreachable', { provider }));
    else if (!(platform.rolesOf ? bot : info.telegram)) {
      // Of a gate's only provider, set-up has said that nobody can pass.
      if (providers.length > 1) warnings.push(say('providerNotOnPlatform', { provider }));
    } else if (bot && discreet) {
      const inServer = await platform.rolesOf?.(ref, bot.userId);
      warnings.push(say(inServer ? 'discreetBotInServer' : 'discreetBotOutside', { provider }));
    } else if (bot && !(await platform.rolesOf?.(ref, bot.userId))) {
      const link = discordInvite(bot.applicationId, 'provider');
      warnings.push(say('providerNotInServer', { provider, link: { link } }));
    }
  }
  return warnings;
}

async function openGate(
  consumer: Consumer,
  call: Call,
  community: Community,
  terms: Terms,
  earlier?: Gate,
): Promise<Reply> {
  const place = placeOf(call);
  const platform = platformFor(consumer, place.ref);
  const id = earlier?.id ?? randomUUID();
  const door = { ref: place.ref, ...terms };
  const impasse = await describeImpasse(consumer, { ...terms, community });
  const warnings = [
    (await platform.onboardingGives?.(door)) && say('statusTrouble', { trouble: say('onboardingGivesRole') }),
    ...(await describeExposures(consumer, door)),
    (await describeChannelWriters(consumer, place.ref))?.text,
    ...(await missingProviders(consumer, place.ref, terms)),
    await warnOfAges(consumer, community, terms.minAge),
    terms.discreet && say('discreetStillShows', { consumer: consumer.domain }),
  ];
  const invite = await platform.guard?.invite(door, earlier?.inviteLink ?? null);
  if (earlier) await refreshNotice(consumer, { ...earlier, ...terms, community });
  const panel = invite ? null : await placePanel(consumer, place, id, terms, earlier);

  // A member row, so that `/privacy` finds and erases the admin's id.
  if (!call.anonymous) await ensureMember(consumer, community, call);
  await changeCommunity(consumer, community.id, async (change) => {
    const { tx, now } = change;
    const unchanged =
      earlier?.enabled && (earlier.deadlineMinutes === null) === (terms.deadlineMinutes === null);
    const data = {
      ...terms,
      channel: place.channel,
      inviteLink: invite,
      panel,
      admin: call.anonymous ? null : call.account,
      newcomersSince: unchanged ? earlier.newcomersSince : now,
      reopenedAt: earlier && !earlier.enabled ? now : undefined,
      enabled: true,
      fault: null,
      // The panel's edit may have been put off, or undone by a check that still had the old terms.
      recheckAt: earlier?.panel ? now : after(now, DAY),
    };
    await tx.gate.upsert({ where: { id }, create: { id, communityId: community.id, ...data }, update: data });
    await tx.community.update({ where: { id: community.id }, data: { removedAt: null, proposal: {} } });
    await tx.trouble.deleteMany({ where: { communityId: community.id, subject: id } });
    // An admin's own words stay out of the chain, which cannot be edited.
    const { note: _note, ...recorded } = terms;
    change.record({ kind: 'gate', details: { ...recorded, enabled: true } });
    await endAdmissions(consumer, change, await tx.seat.findMany({ where: insufficient(id, terms) }), {
      cause: 'raised',
      news: 'newsRaised',
    });
    if (earlier) await wakeGate(tx, id, now);
    if (earlier && earlier.role !== terms.role)
      await notify(consumer, tx, { gateId: id, admittedUntil: { gt: now } }, { is: 'newRole' });
  });

  return {
    text: paragraphs(
      impasse,
      say('gateOn'),
      describeTerms(terms),
      describeLinks(consumer, place.ref, id, invite ?? null) ?? say('gateRoleNext'),
      terms.minAssurance === 'reviewed' && say('gateNeedsReviewers'),
      await describeUnchecked(consumer, (await findGate(consumer, id)) as GateIn),
      ...warnings,
    ),
    replace: true,
  };
}

async function checkDoor(consumer: Consumer, ref: string, terms: Terms): Promise<void> {
  const fault = await platformFor(consumer, ref).inspect({ ref, ...terms });
  if (fault) throw new Stop(paragraphs(say('setupRefused'), say(fault)));
}

export async function setUpGate(consumer: Consumer, call: Call, options: Options): Promise<Reply> {
  if ((options.role as Role | undefined)?.aboveCaller) throw new Stop(say('roleAboveYou'));
  const community = await ensureCommunity(consumer, placeOf(call), !call.anonymous);
  const earlier = await findEarlier(consumer, community, {
    role: (options.role as Role | undefined)?.id ?? '',
    minAge: (options['min-age'] as number | undefined) ?? 0,
  });
  const terms = termsFrom(consumer, community.ref, options, earlier);
  await checkDoor(consumer, community.ref, terms);
  const affected = earlier ? await consumer.db.seat.count({ where: insufficient(earlier.id, terms) }) : 0;
  const lapsed = await countLapsed(consumer, earlier, terms);
  const legacy = terms.providers.filter((domain) => !consumer.providers.has(domain));
  const providers = legacy.join(', ');
  if (providers && terms.minAssurance !== 'self-declared')
    throw new Stop(say('legacyNeedsSelfDeclared', { providers }));
  const addsLegacy = legacy.some((domain) => !earlier?.enabled || !earlier.providers.includes(domain));
  if (affected + lapsed === 0 && !addsLegacy) return openGate(consumer, call, community, terms, earlier);

  const proposal = { id: randomBytes(4).toString('hex'), terms };
  await consumer.db.community.update({ where: { id: community.id }, data: { proposal } });
  return {
    text: paragraphs(
      await describeImpasse(consumer, { ...terms, community }),
      describeTerms(terms),
      addsLegacy && say('legacyWarning', { providers }),
      await warnOfAges(consumer, community, terms.minAge),
      affected > 0 && say('raiseWarning', { count: affected }),
      lapsed > 0 && say('lapsedWarning', { count: lapsed }),
    ),
    buttons: [
      { label: say('raiseButton'), action: `terms_${proposal.id}`, style: 'danger' },
      { label: say('cancelButton'), action: 'keep' },
    ],
  };
}

export async function confirmTerms(consumer: Consumer, call: Call, proposalId: string): Promise<Reply> {
  const community = await ensureCommunity(consumer, placeOf(call));
  const { data: proposal } = proposalSchema.safeParse(community.proposal);
  if (proposal?.id !== proposalId) throw new Stop(say('buttonGone'));
  const { terms } = proposal;
  await checkDoor(consumer, community.ref, terms);
  return openGate(consumer, call, community, terms, await findEarlier(consumer, community, terms));
}
