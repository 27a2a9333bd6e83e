import { randomBytes } from 'node:crypto';
import { existsSync, linkSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { Refusal } from '../../../protocol/errors.js';
import { exportPrivateKey, generateKey } from '../../../protocol/keys.js';
import { missingSetting, parseSettings, type Settings } from '../settings/settings.js';

export function generateDataKey(): string {
  return randomBytes(32).toString('base64url');
}

const generateSigningKey = (): string => exportPrivateKey(generateKey());

const GENERATORS = {
  PROVIDER_PRIVATE_KEY_PKCS8_BASE64: generateSigningKey,
  CONSUMER_PRIVATE_KEY_PKCS8_BASE64: generateSigningKey,
  PROVIDER_DATA_KEY: generateDataKey,
  CONSUMER_DATA_KEY: generateDataKey,
};

export const DATA_KEY_SETTING = { consumer: 'CONSUMER_DATA_KEY', provider: 'PROVIDER_DATA_KEY' } as const;
export const SIGNING_KEY_SETTING = {
  consumer: 'CONSUMER_PRIVATE_KEY_PKCS8_BASE64',
  provider: 'PROVIDER_PRIVATE_KEY_PKCS8_BASE64',
} as const;

type SecretName = keyof typeof GENERATORS;
type Secret<Name extends SecretName> = NonNullable<Settings[Name]>;

export function secretsFolder({ DATA_DIR }: Settings): string {
  return resolve(DATA_DIR, 'secrets');
}

function pathOf(settings: Settings, name: SecretName): string {
  return join(secretsFolder(settings), name);
}

function inDataDir<T>(path: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    const cause = (error as NodeJS.ErrnoException).code;
    throw new Refusal(
      'data_dir_unusable',
      `${path} cannot be used (${cause}). Check DATA_DIR and who owns it.`,
    );
  }
}

/** The setting, or else the secret that was generated in its place. */
export function findSecret<Name extends SecretName>(
  settings: Settings,
  name: Name,
): Secret<Name> | undefined {
  const path = pathOf(settings, name);
  if (settings[name] || !existsSync(path)) return settings[name] ?? undefined;
  const text = inDataDir(path, () => readFileSync(path, 'utf8'));
  try {
    return parseSettings({ [name]: text })[name] ?? undefined;
  } catch {
    throw new Refusal(
      'secret_damaged',
      `${path} holds no usable key. Restore it from a backup, or set ${name}.`,
    );
  }
}

export function requireSecret<Name extends SecretName>(settings: Settings, name: Name): Secret<Name> {
  return (
    findSecret(settings, name) ??
    missingSetting(
      name,
      'Run this with the .env and DATA_DIR that the bots use, or make one with `ofage keygen`.',
    )
  );
}

/** Like `requireSecret`, but generates the secret in `DATA_DIR` the first time. */
export function ensureSecret<Name extends SecretName>(settings: Settings, name: Name): Secret<Name> {
  const path = pathOf(settings, name);
  if (!settings[name] && !existsSync(path)) inDataDir(path, () => writeOnce(path, GENERATORS[name]()));
  return requireSecret(settings, name);
}

// Linking a finished file is atomic and never overwrites, so two processes settle on one secret.
function writeOnce(path: string, secret: string): void {
  mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
  // Not the process id, which containers that share a volume can have in common.
  const draft = `${path}.${randomBytes(8).toString('hex')}`;
  writeFileSync(draft, secret, { mode: 0o600, flush: true });
  try {
    linkSync(draft, path);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
  } finally {
    rmSync(draft);
  }
}
