import { expect, test } from 'vitest';
import { generateKey } from '../../../protocol/keys.js';
import { outcome } from '../../lab/e2e/support/outcome.js';
import { parseSettings, type Settings } from './settings.js';

test('the defaults listen on loopback and use no outside resolver', () => {
  const { HOST, DOH_URL } = parseSettings({});
  expect([HOST, DOH_URL]).toEqual(['127.0.0.1', undefined]);
});

test.each<[keyof Settings, string, unknown]>([
  ['DISCORD_CONSUMER_TOKEN', 'Bot abc.def', 'abc.def'],
  ['PROVIDER_DOMAIN', 'Age.Example.ORG.', 'age.example.org'],
  ['PROVIDER_DOMAIN', 'bücher.test', 'xn--bcher-kva.test'],
  ['TRUSTED_PROVIDERS', 'a.test, B.test;c.test,', ['a.test', 'b.test', 'c.test']],
  ['DNS_SERVERS', '127.0.0.1:5353 ::1,[::1]:53', ['127.0.0.1:5353', '::1', '[::1]:53']],
  ['SELF_DECLARED', 'FALSE', false],
  ['PORT', '0', 0],
  ['PROVIDER_DATA_KEY', `${'A'.repeat(43)}, ${'A'.repeat(43)}=`, [Buffer.alloc(32), Buffer.alloc(32)]],
])('reads %s=%s', (name, text, value) => {
  expect(parseSettings({ [name]: text })[name]).toEqual(value);
});

test('a domain may pin several keys', () => {
  const keys = [generateKey().publicKey.spki, generateKey().publicKey.spki];
  const { PINNED_PROVIDER_KEYS } = parseSettings({
    PINNED_PROVIDER_KEYS: `A.test=${keys[0]},a.test=${keys[1]}=`,
  });
  expect(PINNED_PROVIDER_KEYS?.get('a.test')?.map(({ spki }) => spki)).toEqual(keys);
});

test.each<[keyof Settings, string]>([
  ['DISCORD_PROVIDER_TOKEN', 'hush hush'],
  ['DISCORD_API_URL', 'ftp://hush.test'],
  ['PROVIDER_DOMAIN', 'https://hush.test'],
  ['PROVIDER_DOMAIN', 'hush hush.test'],
  ['PROVIDER_PRIVATE_KEY_PKCS8_BASE64', 'hush'],
  ['PROVIDER_DATA_KEY', 'hush'],
  ['CONSUMER_RETIRED_KEYS', 'hush'],
  ['PINNED_PROVIDER_KEYS', 'hush'],
  ['PINNED_PROVIDER_KEYS', 'hush.test=hush'],
  ['REVIEWERS', '@hush'],
  ['DNS_SERVERS', 'hush.test:53'],
  ['DNS_SERVERS', '127.0.0.1:70000'],
  ['SELF_DECLARED', 'hush'],
  ['PORT', 'hush'],
  ['PORT', '65536'],
  ['LOG_LEVEL', 'hush'],
])('refuses %s=%s by name, without the value', (name, text) => {
  const parse = () => parseSettings({ [name]: text });
  expect(outcome(parse)).toBe('setting_invalid');
  expect(parse).toThrow(name);
  expect(parse).toThrow(/^(?!.*(hush|70000|65536))/s);
});

test('names every wrong setting at once', () => {
  expect(() => parseSettings({ PORT: 'x', SELF_DECLARED: 'x' })).toThrow(/^(?=.*PORT)(?=.*SELF_DECLARED)/s);
});
