import type { Party } from '../../../protocol/txt-record.js';
import { botsIn } from '../../app/bots.js';
import { platformOf } from '../../chat/chat.js';
import { plainName } from '../../chat/messages/render.js';
import { foreseeDropped } from '../../consumer/checks/former.js';
import { type Describing, type Trusting, trustedProviders } from '../../consumer/context.js';
import { type Asked, whyImpassable } from '../../consumer/gates/passable.js';
import type { GateIn } from '../../consumer/gates/terms.js';
import { ADULT } from '../../provider/records/cautions.js';
import { reviewersOf } from '../../provider/reviews/reviewers.js';
import { whyNobodys } from '../../provider/roster/ids.js';
import { describeSources, sourcesWith } from '../../provider/sources/ways.js';
import type { PrismaClient } from '../../runtime/generated/client.js';
import { createLog } from '../../runtime/log.js';
import type { Settings } from '../../runtime/settings/settings.js';
import { linkTo } from './keys.js';
import type { Report } from './report.js';

/** Whether people can get in, and whether those who did can stay. */

const ADD_A_SOURCE =
  'Appoint a reviewer with `ofage reviewer add`, import a roster, or accept passports with YIVI=true and a PUBLIC_URL.';

export function openGates(db: PrismaClient): Promise<GateIn[]> {
  return db.gate.findMany({
    where: { enabled: true, community: { removedAt: null } },
    include: { community: true },
  });
}

export function nameGate({ minAge, community }: GateIn): string {
  return `Gate ${minAge}+ in ${plainName(community.name)} (${community.ref})`;
}

/** The providers as `ofage start` would know them. */
function trustingOf(settings: Settings, own: Trusting['providers']): Trusting {
  const names = settings.TRUSTED_PROVIDERS ?? [...own.keys()];
  const remote = (name: string): Describing => ({
    sources: () => linkTo(settings, name).sources(),
    describe: () => linkTo(settings, name).describe(),
  });
  const bound = names.filter((name) => !settings.LEGACY_PROVIDERS.includes(name));
  // A provider that cannot be reached has a finding of its own.
  const log = createLog('silent');
  return { settings, log, providers: new Map(bound.map((name) => [name, own.get(name) ?? remote(name)])) };
}

async function checkGate(report: Report, trusting: Trusting, check: string, gate: Asked): Promise<void> {
  const impasse = await whyImpassable(trusting, gate);
  const providers = gate.providers.join(', ');
  if (!impasse) return;
  if (impasse === 'onlyOlder')
    return report.warn(
      check,
      `Passports have no answer for ${gate.minAge}, so only older people can pass. Add a reviewer.`,
    );
  const causes = {
    noProvider: `it uses only ${providers}. Put that back in PROVIDER_DOMAIN or TRUSTED_PROVIDERS, or run /gate setup again.`,
    noBot: `there is no provider bot on ${platformOf(gate.community.ref)} at ${providers}. Its operator must set that token.`,
    noSource: `it needs "${gate.minAssurance}", and no source at ${providers} gives that. ${gate.minAssurance === 'verified' ? 'Accept passports with YIVI=true and a PUBLIC_URL, or run /gate setup with a lower assurance.' : ADD_A_SOURCE}`,
  };
  report.fail(check, 'nobody_can_pass', `Nobody can pass: ${causes[impasse]}`);
}

async function checkAdmissions(report: Report, trusting: Trusting, db: PrismaClient): Promise<void> {
  for (const { provider, count, endsAt } of await foreseeDropped(db, trustedProviders(trusting))) {
    const when = endsAt
      ? `on ${endsAt.toISOString().slice(0, 16).replace('T', ' at ')} UTC`
      : '7 days after the next start';
    report.fail(
      'Admissions',
      'admissions_ending',
      `${count} ${count === 1 ? 'admission' : 'admissions'} from ${provider} will end ${when}, since it is no longer trusted. If that is a slip, put it back in PROVIDER_DOMAIN or TRUSTED_PROVIDERS and restart before then.`,
    );
  }
  const { CONSUMER_DOMAIN, PROVIDER_DOMAIN } = trusting.settings;
  const last = await db.consumerName.findFirst({ orderBy: { usedAt: 'desc' } });
  if (last && last.domain !== (CONSUMER_DOMAIN ?? PROVIDER_DOMAIN))
    report.warn(
      'CONSUMER_DOMAIN',
      `It was ${last.domain}. The change ends no admission, but a provider that runs apart must go on accepting that name, or its withdrawals will not arrive.`,
    );
}

/** Without `db`, as for an installation that has stored nothing yet. */
export async function checkPassing(
  report: Report,
  settings: Settings,
  sides: Party[],
  db?: PrismaClient,
): Promise<void> {
  const now = (): Date => new Date();
  const own: Trusting['providers'] = new Map();
  if (sides.includes('provider') && settings.PROVIDER_DOMAIN) {
    const reviewers = db ? await reviewersOf({ db, settings }) : settings.REVIEWERS;
    for (const account of reviewers) {
      const why = whyNobodys(account, now());
      const fix = `Take it out of REVIEWERS, or run \`ofage reviewer remove ${account}\`.`;
      if (why) report.fail('Reviewers', 'reviewer_unreal', `${account} ${why} ${fix}`);
    }
    const sources = db
      ? await describeSources({ db, settings, now })
      : sourcesWith({ settings, now }, reviewers.length > 0);
    const bots = Object.fromEntries(botsIn(settings, 'provider').map(({ platform }) => [platform, true]));
    own.set(settings.PROVIDER_DOMAIN, { sources: async () => sources, describe: async () => bots });
    // A provider that runs alone sees no gates, so it cannot know that this matters.
    if (!sides.includes('consumer') && (sources.bestAssurance ?? 'self-declared') === 'self-declared')
      report.warn('Sources', `Nobody can pass a gate that needs "reviewed", the default. ${ADD_A_SOURCE}`);
  }
  const trusting = trustingOf(settings, own);
  const providers = trustedProviders(trusting);
  if (!sides.includes('consumer') || providers.length === 0) return;
  const gates = db ? await openGates(db) : [];
  for (const gate of gates) await checkGate(report, trusting, nameGate(gate), gate);
  const usual = { providers, minAge: ADULT, minAssurance: 'reviewed', demand: null };
  for (const { platform } of gates.length === 0 ? botsIn(settings, 'consumer') : [])
    await checkGate(report, trusting, `A default gate on ${platform}`, {
      ...usual,
      community: { ref: `${platform}:1` },
    });
  if (db) await checkAdmissions(report, trusting, db);
}
