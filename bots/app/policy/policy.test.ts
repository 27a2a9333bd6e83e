import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Hono } from 'hono';
import { expect, onTestFinished, test } from 'vitest';
import { parseSettings } from '../../runtime/settings/settings.js';
import { showPolicy } from './page.js';
import { policyText } from './text.js';

const BOTH = { PROVIDER_DOMAIN: 'age.test', DISCORD_PROVIDER_TOKEN: 'a', DISCORD_CONSUMER_TOKEN: 'b' };
const textWith = (changes: object) => policyText(parseSettings({ ...BOTH, ...changes }));

test('with nothing answered, it has no gaps', () => {
  expect(textWith({})).not.toMatch(/[[\]{}]|undefined|false/);
  expect(textWith({})).toContain('showed you to be a minor');
});

test.each([
  [{ YIVI: 'true', PUBLIC_URL: 'https://age.test' }, 'Yivi'],
  [{ OIDC_ISSUER: 'https://bank.test' }, 'Signing in with bank.test'],
  [{ REQUEST_RETENTION_DAYS: '9' }, '| 9 days |'],
  [{ AUDIT_RETENTION_DAYS: '0' }, 'a moderator gave | For good'],
  [{ BACKUP_KEEP: '21' }, 'about 21 days'],
  [{ TRUSTED_PROVIDERS: 'age.test,other.test' }, "Other operators' age bots** (other.test)"],
  [{ ALLOWED_CONSUMERS: '*' }, "Other operators' gate bots"],
])('%o adds its words', (changes, words) => {
  expect([textWith({}).includes(words), textWith(changes).includes(words)]).toEqual([false, true]);
});

test.each([
  [{ BACKUP_KEEP: '0' }, 'daily backups'],
  [{ SELF_DECLARED: 'false' }, 'that you give'],
  [{ DISCORD_CONSUMER_TOKEN: undefined }, 'What the gate bot keeps'],
  [{ DISCORD_PROVIDER_TOKEN: undefined, TRUSTED_PROVIDERS: 'other.test' }, 'What the age bot keeps'],
])('%o takes its words out', (changes, words) => {
  expect([textWith({}).includes(words), textWith(changes).includes(words)]).toEqual([true, false]);
});

test("an operator's own wording is filled in and escaped, and a slip in it is refused", async () => {
  const folder = mkdtempSync(join(tmpdir(), 'ofage-policy-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const own = { PRIVACY_POLICY_FILE: join(folder, 'own.md') };
  const invalid = expect.objectContaining({ code: 'setting_invalid' });
  expect(() => textWith(own)).toThrow(invalid);
  for (const slip of ['{{auditDay}}', '{{#passports}} never closed']) {
    writeFileSync(own.PRIVACY_POLICY_FILE, slip);
    expect(() => textWith(own)).toThrow(invalid);
  }
  writeFileSync(
    own.PRIVACY_POLICY_FILE,
    '# Ours\r\n<script>{{requestDays}} [a](javascript:b) [c](https://d.test/"e)',
  );
  const routes = new Hono().get('/', (c) => showPolicy(c, parseSettings(own)));
  expect(await (await routes.request('/')).text()).toContain(
    '<h1>Ours</h1>\n<p>&lt;script&gt;7 [a](javascript:b) <a href="https://d.test/&quot;e">c</a></p>',
  );
});

test('what the operator answered stays text, wherever the wording puts it', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'ofage-policy-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const PRIVACY_POLICY_FILE = join(folder, 'own.md');
  const name = '# **A** `b` [c](https://d.test) | _e_ \\';
  writeFileSync(
    PRIVACY_POLICY_FILE,
    '# {{operator}}\n\n{{operator}}\n\n**{{operator}}** [{{operator}}](mailto:{{contact}})\n\n|a|b|\n|-|-|\n| {{operator}} | f |',
  );
  const settings = parseSettings({
    PRIVACY_POLICY_FILE,
    OPERATOR_NAME: name,
    OPERATOR_CONTACT: '_a_b@c.test',
  });
  const routes = new Hono().get('/', (c) => showPolicy(c, settings));
  expect(await (await routes.request('/')).text()).toContain(
    `<h1>${name}</h1>\n<p>${name}</p>\n<p><b>${name}</b> <a href="mailto:_a_b@c.test">${name}</a></p>\n<dl><dt>${name}</dt><dd>f</dd></dl>`,
  );
  expect(textWith({ OPERATOR_NAME: '<b>*Ann*', OPERATOR_CONTACT: 'ann_b@c.test' })).toContain(
    'run by \\<b>\\*Ann\\*. You can reach us at ann_b@c.test.',
  );
});
