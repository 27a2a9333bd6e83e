import { z } from 'zod';
import { Refusal } from '../../../protocol/errors.js';
import { accountField } from '../../../protocol/fields.js';
import type { Environment } from './env-file.js';
import { type SignInSettings, signInFields, signInPrefix, signInShape } from './sign-in.js';
import {
  botToken,
  dataKeys,
  dnsServer,
  domain,
  FEWEST_CONNECTIONS,
  flag,
  httpUrl,
  issuer,
  listOf,
  oneLine,
  pairsOf,
  pinnedKeys,
  privateKey,
  publicKey,
  secureUrl,
  whole,
} from './types.js';

/** `.env.example` explains each one. */
export const settingsSchema = z.object({
  DISCORD_CONSUMER_TOKEN: botToken.optional(),
  DISCORD_PROVIDER_TOKEN: botToken.optional(),
  DISCORD_API_URL: httpUrl.optional(),
  DISCORD_MEMBER_EVENTS: flag.default(false),
  DISCORD_SHARD_COUNT: whole(1, 1024).optional(),
  DISCORD_SHARDS: listOf(whole(0, 1023)).optional(),
  TELEGRAM_CONSUMER_TOKEN: botToken.optional(),
  TELEGRAM_PROVIDER_TOKEN: botToken.optional(),
  TELEGRAM_API_URL: httpUrl.optional(),
  TELEGRAM_WEBHOOK_URL: httpUrl.optional(),

  PROVIDER_DOMAIN: domain.optional(),
  PROVIDER_PRIVATE_KEY_PKCS8_BASE64: privateKey.optional(),
  PROVIDER_DATA_KEY: dataKeys.optional(),
  REVIEWERS: listOf(accountField).default([]),
  SELF_DECLARED: flag.default(true),
  LINK_CARRIES_ASSURANCE: flag.default(false),
  ALLOWED_CONSUMERS: listOf(z.literal('*').or(domain)).optional(),
  PINNED_CONSUMER_KEYS: pinnedKeys.optional(),
  RATE_LIMIT_ACCOUNT: whole(1, 1e9).default(10),
  RATE_LIMIT_COMMUNITY: whole(1, 1e9).default(20_000),
  RATE_LIMIT_CONSUMER: whole(1, 1e9).default(100_000),
  PUBLIC_URL: secureUrl.transform((url) => url.replace(/\/+$/, '')).optional(),
  WALLET_URL: secureUrl
    .refine((url) => /^[^#\s]{1,200}$/.test(url), 'must have no # or space, and at most 200 characters')
    .optional(),
  AGE_APP_ISSUERS: z.string().optional(),
  AGE_APP_LIST_URL: secureUrl.optional(),
  AGE_APP_LIST_SIGNERS: z.string().optional(),
  AGE_APP_ASSURANCE: z.enum(['reviewed', 'verified'], 'must be reviewed or verified').default('verified'),
  AGE_APP_LINK_PREFIX: z
    .string()
    .regex(
      /^(?!javascript:|http:)[a-z][a-z0-9+.-]*:\/\/[\w./-]*\?$/,
      'must look like av://authorize? or av://?',
    )
    .default('av://?'),
  YIVI: flag.default(false),
  YIVI_ONE_ACCOUNT: flag.default(false),
  YIVI_ASSURANCE: z.enum(['reviewed', 'verified'], 'must be reviewed or verified').default('verified'),
  YIVI_SCHEME_URL: secureUrl
    .transform((url) => url.replace(/\/+$/, ''))
    .default('https://schemes.yivi.app/pbdf'),
  YIVI_SCHEME_KEY: z.string().optional(),
  ...signInShape('OIDC_'),

  CONSUMER_DOMAIN: domain.optional(),
  CONSUMER_PRIVATE_KEY_PKCS8_BASE64: privateKey.optional(),
  CONSUMER_RETIRED_KEYS: listOf(publicKey).default([]),
  CONSUMER_DATA_KEY: dataKeys.optional(),
  TRUSTED_PROVIDERS: listOf(domain).optional(),
  PINNED_PROVIDER_KEYS: pinnedKeys.optional(),
  PROVIDER_ENDPOINTS: pairsOf(httpUrl, 'domain=URL pairs').optional(),
  ALLOW_PRIVATE_ENDPOINTS: flag.default(false),
  LEGACY_PROVIDERS: listOf(domain).default([]),

  TRUSTED_ISSUERS: listOf(issuer).default([]),
  STATUS_ENDPOINTS: pairsOf(httpUrl, 'issuer=URL pairs', issuer).optional(),
  STATUS_CHECK_MINUTES: whole(1, 1440).default(15),

  OPERATOR_NAME: oneLine.optional(),
  OPERATOR_CONTACT: oneLine.optional(),
  PRIVACY_POLICY_FILE: z.string().optional(),

  API_KEY: z.string().min(16, 'must be at least 16 characters').optional(),

  REQUEST_RETENTION_DAYS: whole(2, 3650).default(7),
  AUDIT_RETENTION_DAYS: whole(0, 36_500).default(1095),
  PRUNE_EVERY_MINUTES: whole(1, 1440).default(60),

  INSTALLATION_ID: z.guid('must be the id that `ofage init` or `ofage start` wrote').toLowerCase().optional(),
  INSTALLATION_SIDES: listOf(
    z.enum(['consumer', 'provider'], 'must list consumer, provider or both'),
  ).default([]),
  DATABASE_URL: z.string().optional(),
  DATABASE_CONNECTIONS: whole(FEWEST_CONNECTIONS, 1000).optional(),
  DATA_DIR: z.string().default('data'),
  BACKUP_DIR: z.string().optional(),
  BACKUP_KEEP: whole(0, 3650).default(7),
  DNS_SERVERS: listOf(dnsServer).optional(),
  DOH_URL: secureUrl.optional(),
  HOST: z.string().default('127.0.0.1'),
  PORT: whole(0, 65_535).optional(),
  LOG_LEVEL: z
    .enum(['debug', 'info', 'warn', 'error', 'silent'], 'must be debug, info, warn, error or silent')
    .default('info'),
});

type Named = z.infer<typeof settingsSchema>;
export type Settings = Named & { signIns: SignInSettings[] };

const SHARDS_PROBLEM = { path: ['DISCORD_SHARDS'], error: 'needs DISCORD_SHARD_COUNT, and ids below it' };

function hasValidShards({ DISCORD_SHARDS = [], DISCORD_SHARD_COUNT = 0 }: Named): boolean {
  return DISCORD_SHARDS.every((id) => id < DISCORD_SHARD_COUNT);
}

/** Names every wrong setting at once, and never repeats a value, which may be a secret. */
export function parseSettings(environment: Environment): Settings {
  // Without an issuer a service is off. `ofage doctor` points out what is then left over.
  const prefixes = Object.keys(environment)
    .flatMap((name) => (name.endsWith('_ISSUER') && environment[name] ? (signInPrefix(name) ?? []) : []))
    .sort();
  const schema = settingsSchema.extend(
    Object.assign({}, ...prefixes.map(signInShape)),
  ) as typeof settingsSchema;
  const parsed = schema.refine(hasValidShards, SHARDS_PROBLEM).safeParse(environment);
  if (parsed.success) {
    const all: Record<string, unknown> = parsed.data;
    const fieldsOf = (prefix: string): object =>
      Object.fromEntries(Object.keys(signInFields).map((name) => [name, all[prefix + name]]));
    return {
      ...parsed.data,
      signIns: prefixes.map((prefix) => ({ ...fieldsOf(prefix), prefix }) as SignInSettings),
    };
  }
  const problems = new Set(parsed.error.issues.map((issue) => `${String(issue.path[0])} ${issue.message}.`));
  throw new Refusal('setting_invalid', `${[...problems].join('\n')} Correct it in .env or the environment.`);
}

export function missingSetting(name: keyof Settings | `OIDC_${string}`, fix: string): never {
  throw new Refusal('setting_missing', `${name} is not set. ${fix}`);
}
