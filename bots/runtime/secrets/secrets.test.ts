import { mkdtempSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterEach, beforeEach, expect, test } from 'vitest';
import { outcome } from '../../lab/e2e/support/outcome.js';
import { parseSettings, type Settings } from '../settings/settings.js';
import { ensureSecret, generateDataKey, requireSecret } from './secrets.js';

const NAME = 'PROVIDER_DATA_KEY';
let DATA_DIR: string;
let settings: Settings;

beforeEach(() => {
  DATA_DIR = mkdtempSync(join(tmpdir(), 'ofage-secrets-'));
  settings = parseSettings({ DATA_DIR });
});
afterEach(() => rmSync(DATA_DIR, { recursive: true }));

test('a secret is generated once, for its owner alone', () => {
  const secret = ensureSecret(settings, NAME);
  expect([ensureSecret(settings, NAME), requireSecret(settings, NAME)]).toEqual([secret, secret]);
  expect(readdirSync(join(DATA_DIR, 'secrets'))).toEqual([NAME]);
  expect(statSync(join(DATA_DIR, 'secrets')).mode & 0o777).toBe(0o700);
  expect(statSync(join(DATA_DIR, 'secrets', NAME)).mode & 0o777).toBe(0o600);
});

test('each side gets a signing key of its own, and keeps it', () => {
  const keyOf = (side: 'PROVIDER' | 'CONSUMER') =>
    ensureSecret(settings, `${side}_PRIVATE_KEY_PKCS8_BASE64`).publicKey.spki;
  expect(keyOf('PROVIDER')).toBe(keyOf('PROVIDER'));
  expect(keyOf('PROVIDER')).not.toBe(keyOf('CONSUMER'));
});

test('a setting is never written down, and wins over the file', () => {
  const given = parseSettings({ DATA_DIR, [NAME]: generateDataKey() });
  expect(ensureSecret(given, NAME)).toBe(given[NAME]);
  expect(readdirSync(DATA_DIR)).toEqual([]);
  ensureSecret(settings, NAME);
  expect(ensureSecret(given, NAME)).toBe(given[NAME]);
});

test('requiring a secret generates none', () => {
  expect(outcome(() => requireSecret(settings, NAME))).toBe('setting_missing');
  expect(readdirSync(DATA_DIR)).toEqual([]);
});

test('a damaged file is named and not replaced', () => {
  const path = join(DATA_DIR, 'secrets', NAME);
  ensureSecret(settings, NAME);
  writeFileSync(path, '');
  expect(outcome(() => ensureSecret(settings, NAME))).toBe('secret_damaged');
  expect(() => ensureSecret(settings, NAME)).toThrow(path);
});

test('a folder that cannot be made is refused', () => {
  writeFileSync(join(DATA_DIR, 'secrets'), '');
  expect(outcome(() => ensureSecret(settings, NAME))).toBe('data_dir_unusable');
});
