import { Refusal } from '../../../protocol/errors.js';
import type { Assurance } from '../../../protocol/fields.js';
import type { Settings } from '../../runtime/settings/settings.js';
import type { Tx } from '../context.js';
import type { Source } from '../records/evidence.js';
import { namedIssuers } from '../sources/age-app/trust.js';
import { signInServices } from '../sources/oidc/settings.js';
import { schemeSigner } from '../sources/yivi/settings.js';
import { ANYONE, type Issuers, strongest, type Trust, UNNAMED } from './rules.js';

/**
 * Every setting that findings rest on. `REVIEWERS` is not one: it says who may review from now on, and a volunteer
 * who steps down was not wrong. `ofage reviewer void` is for one who was.
 */

type Operator = { db: Tx; settings: Settings };

function all(issuers: string[], level: Assurance): Issuers {
  return Object.fromEntries(issuers.map((issuer) => [issuer, level]));
}

/** A damaged key file removes nobody. It stops a start, and `doctor` reports it. */
async function yiviSigners(settings: Settings, before: string[]): Promise<string[]> {
  try {
    return [await schemeSigner(settings)];
  } catch (error) {
    if (error instanceof Refusal && error.code === 'setting_invalid') return before;
    throw error;
  }
}

/** Whom each source trusts. `before` has the issuers that it trusted last, for when it cannot tell. */
const SOURCES = {
  self: ({ settings }) => all(settings.SELF_DECLARED ? [ANYONE] : [], 'self-declared'),
  credential: ({ settings }) => all(settings.TRUSTED_ISSUERS, 'verified'),
  'age-app': async ({ db, settings }, before) =>
    all(await namedIssuers(db, settings, before), settings.AGE_APP_ASSURANCE),
  // By the scheme's key, so that what a trial's scheme vouched for does not outlast the trial.
  yivi: async ({ settings }, before) =>
    all(settings.YIVI ? await yiviSigners(settings, before) : [], settings.YIVI_ASSURANCE),
  oidc: ({ settings }) => {
    const issuers: Issuers = {};
    // The first release had only the service with no key, and did not store its issuer.
    for (const { key, issuer, ASSURANCE } of signInServices(settings))
      for (const name of key ? [issuer.href] : [issuer.href, UNNAMED])
        issuers[name] = strongest([issuers[name], ASSURANCE]) ?? ASSURANCE;
    return issuers;
  },
} satisfies Partial<Record<Source, (operator: Operator, before: string[]) => Issuers | Promise<Issuers>>>;

export async function trustInSettings(operator: Operator, before: Trust | undefined): Promise<Trust> {
  const sources: Trust['sources'] = {};
  for (const [source, issuersOf] of Object.entries(SOURCES))
    sources[source] = await issuersOf(operator, Object.keys(before?.sources[source] ?? { [ANYONE]: true }));
  return { sources, links: operator.settings.LINK_CARRIES_ASSURANCE };
}
