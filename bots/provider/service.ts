import { HOUR, MINUTE } from '../../protocol/time.js';
import type { ProviderLink } from '../exchange/calls.js';
import { statusIn } from '../exchange/registry.js';
import type { Tasks } from '../runtime/jobs/jobs.js';
import { loop, type Service } from '../runtime/jobs/loop.js';
import { pollInbox } from './consent/inbox.js';
import { acceptRequest } from './consent/requests.js';
import { announceEvidence, sendCard } from './consent/show.js';
import { describeUnchecked, listAnswers } from './consent/standing.js';
import type { Provider } from './context.js';
import { prune } from './prune.js';
import { askToConfirmLink } from './records/link.js';
import { attendReviews, tellOverruled, tellReviewer, tellUnreviewed } from './reviews/notices.js';
import { recheckIssuers } from './sources/age-app/trust.js';
import { recheckCredentials } from './sources/credential.js';
import { describeSources } from './sources/ways.js';
import { takesYivi } from './sources/yivi/settings.js';
import { attendTrust } from './trust/apply.js';

export function providerTasks(provider: Provider): Tasks {
  return {
    'provider.card': (id) => sendCard(provider, id),
    'provider.reviews': () => attendReviews(provider),
    'provider.nudge': (id) => tellReviewer(provider, id),
    'provider.unreviewed': (id) => tellUnreviewed(provider, id),
    'provider.overruled': (id) => tellOverruled(provider, id),
    'provider.link': (id) => askToConfirmLink(provider, id),
    'provider.announce': (id) => announceEvidence(provider, id),
  };
}

function keepYiviScheme(provider: Provider): Service {
  const { settings, log } = provider;
  const interval = settings.STATUS_CHECK_MINUTES * MINUTE;
  return loop({ name: "refreshing Yivi's keys", interval, retryAfter: MINUTE, log }, async () =>
    (await import('./sources/yivi/scheme.js')).refreshScheme(provider),
  );
}

/** What the provider does unprompted. */
export function providerServices(provider: Provider): Service[] {
  const { settings, log } = provider;
  return [
    attendTrust(provider),
    loop({ name: 'pruning', interval: settings.PRUNE_EVERY_MINUTES * MINUTE, log }, () => prune(provider)),
    loop({ name: 'looking after a restore', interval: HOUR, log }, async () => {
      const warning = await describeUnchecked(provider.db, provider.now());
      if (warning) log.warn(warning);
    }),
    loop({ name: 'looking after reviews', interval: MINUTE, log }, () => attendReviews(provider)),
    loop({ name: 'checking credentials', interval: settings.STATUS_CHECK_MINUTES * MINUTE, log }, (signal) =>
      recheckCredentials(provider, signal),
    ),
    loop(
      {
        name: 'checking age app issuers',
        interval: settings.STATUS_CHECK_MINUTES * MINUTE,
        retryAfter: MINUTE,
        log,
      },
      () => recheckIssuers(provider),
    ),
    ...(takesYivi(settings) ? [keepYiviScheme(provider)] : []),
  ];
}

/** The provider as one consumer sees it. Whoever calls this has established who that consumer is. */
export function linkFor(provider: Provider, consumer: string): ProviderLink {
  return {
    describe: async () => provider.info,
    sources: () => describeSources(provider),
    status: (credential) => statusIn(provider.db, credential),
    submit: (token) => acceptRequest(provider, consumer, token),
    poll: (acknowledged, signal) => pollInbox(provider, consumer, acknowledged, signal),
    answers: (after) => listAnswers(provider, consumer, after),
  };
}
