import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Refusal } from '../../../protocol/errors.js';
import { takesAgeApps } from '../../provider/sources/age-app/settings.js';
import { signInServices } from '../../provider/sources/oidc/settings.js';
import { takesYivi } from '../../provider/sources/yivi/settings.js';
import { packageRoot } from '../../runtime/package-root.js';
import type { Settings } from '../../runtime/settings/settings.js';
import { decodeText } from '../../runtime/text-file.js';
import { botsIn } from '../bots.js';

/** The privacy policy. It is filled in each time that it is read, so it follows the settings. */

type Facts = Record<string, string | number | boolean | undefined>;

function factsOf(settings: Settings): Facts {
  const { PROVIDER_DOMAIN: own, CONSUMER_DOMAIN, ALLOWED_CONSUMERS = [] } = settings;
  const trusted = [...(settings.TRUSTED_PROVIDERS ?? (own ? [own] : [])), ...settings.LEGACY_PROVIDERS];
  // A side that runs in another process has no token here, but its domain is set.
  const ageBot = botsIn(settings, 'provider').length > 0 || trusted.includes(own ?? '');
  const gateBot = botsIn(settings, 'consumer').length > 0 || CONSUMER_DOMAIN !== undefined;
  return {
    operator: settings.OPERATOR_NAME,
    contact: settings.OPERATOR_CONTACT,
    ageBot,
    gateBot,
    otherAgeBots: gateBot && trusted.filter((name) => name !== own).join(', '),
    otherGateBots:
      ageBot && (!gateBot || ALLOWED_CONSUMERS.some((name) => name !== (CONSUMER_DOMAIN ?? own))),
    selfDeclared: settings.SELF_DECLARED,
    passports: takesYivi(settings),
    documentNumbers: takesYivi(settings) && settings.YIVI_ONE_ACCOUNT,
    ageApps: takesAgeApps(settings),
    signIns: signInServices(settings)
      .map(({ name }) => name)
      .join(', '),
    issuers: settings.TRUSTED_ISSUERS.length > 0,
    requestDays: settings.REQUEST_RETENTION_DAYS,
    auditDays: settings.AUDIT_RETENTION_DAYS,
    pruneMinutes: settings.PRUNE_EVERY_MINUTES,
    backups: settings.BACKUP_KEEP,
  };
}

export function shippedTemplate(): string {
  return readFileSync(join(packageRoot, 'bots/app/policy/template.md'), 'utf8');
}

function refuse(problem: string): never {
  throw new Refusal('setting_invalid', `PRIVACY_POLICY_FILE ${problem}. Mend it, or remove the setting.`);
}

function ownTemplate(path: string): string {
  try {
    return decodeText(readFileSync(path)).replaceAll('\r\n', '\n');
  } catch (error) {
    return refuse(`cannot be read (${(error as NodeJS.ErrnoException).code})`);
  }
}

/** A backslash before each sign that Markdown would act on. */
const asText = (text: string): string => text.replace(/[\\`*[\]<|#]|\b_|_\b|^-/g, '\\$&');

/** `{{name}}` is a fact. `{{#name}}…{{/name}}` stays if the fact holds, and `{{^name}}…{{/name}}` if it does not. */
function fill(template: string, facts: Facts): string {
  const fact = (name: string): Facts[string] =>
    Object.hasOwn(facts, name) ? facts[name] : refuse(`has {{${name}}}, which ofage does not know`);
  return template.replace(
    /\{\{([#^])(\w+)\}\}(.*?)\{\{\/\2\}\}|\{\{([#^/]?\w+)\}\}/gs,
    (_, kind: string, section: string, inside: string, name?: string) => {
      if (name) return asText(String(fact(name) ?? ''));
      return Boolean(fact(section)) === (kind === '#') ? fill(inside, facts) : '';
    },
  );
}

/** As Markdown. */
export function policyText(settings: Settings): string {
  const file = settings.PRIVACY_POLICY_FILE;
  return fill(file ? ownTemplate(file) : shippedTemplate(), factsOf(settings)).replace(/\n{3,}/g, '\n\n');
}
