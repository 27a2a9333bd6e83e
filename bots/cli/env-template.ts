import { randomBytes, randomUUID } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { exportPrivateKey, generateKey, type SigningKey } from '../../protocol/keys.js';
import { packageRoot } from '../runtime/package-root.js';
import { findSecret, generateDataKey } from '../runtime/secrets/secrets.js';
import type { Settings } from '../runtime/settings/settings.js';

/** What `ofage init` writes. */

interface Identity {
  domain: string;
  pin: boolean;
  /** Whether this operator runs a provider, and a consumer. */
  provider: boolean;
  consumer: boolean;
}

interface Generated {
  values: Record<string, string>;
  keys: Partial<Record<'provider' | 'consumer', SigningKey>>;
}

/** Secrets that an earlier run left in `DATA_DIR` are kept, because its database depends on them. */
export function generateSettings({ domain, pin, ...runs }: Identity, existing: Settings): Generated {
  const generated: Generated = { values: { POSTGRES_PASSWORD: randomBytes(18).toString('hex') }, keys: {} };
  const { values, keys } = generated;
  values.INSTALLATION_ID = existing.INSTALLATION_ID ?? randomUUID();
  for (const [side, SIDE] of [
    ['provider', 'PROVIDER'],
    ['consumer', 'CONSUMER'],
  ] as const) {
    values[`${SIDE}_DB_PASSWORD`] = randomBytes(18).toString('hex');
    if (!runs[side]) continue;
    const key = findSecret(existing, `${SIDE}_PRIVATE_KEY_PKCS8_BASE64`) ?? generateKey();
    keys[side] = key;
    values[`${SIDE}_DOMAIN`] = domain;
    values[`${SIDE}_PRIVATE_KEY_PKCS8_BASE64`] = exportPrivateKey(key);
    values[`${SIDE}_DATA_KEY`] =
      findSecret(existing, `${SIDE}_DATA_KEY`)
        ?.map((each) => each.toString('base64url'))
        .join(',') ?? generateDataKey();
  }
  if (pin && keys.provider) values.PINNED_PROVIDER_KEYS = `${domain}=${keys.provider.publicKey.spki}`;
  // For when the two run as separate processes, as they do under Compose.
  if (keys.provider && keys.consumer)
    values.PINNED_CONSUMER_KEYS = `${domain}=${keys.consumer.publicKey.spki}`;
  return generated;
}

/** Single quotes are the ones that dotenv and Compose read alike, and neither has an escape inside them. */
export function envLine(name: string, value: string): string {
  return /[\s#$"'`\\]/.test(value) ? `${name}='${value.replaceAll("'", '’')}'` : `${name}=${value}`;
}

/** `.env.example` with these values filled in, so that every setting keeps its explanation. */
export function fillTemplate(values: Record<string, string>): string {
  const template = readFileSync(join(packageRoot, '.env.example'), 'utf8');
  return template.replace(/^#?([A-Z][A-Z0-9_]+)=.*$/gm, (line, name: string) =>
    values[name] ? envLine(name, values[name]) : line,
  );
}
