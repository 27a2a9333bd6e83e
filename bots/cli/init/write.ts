import { existsSync, rmSync, writeFileSync } from 'node:fs';
import { formatKeyRecord, keyRecordName } from '../../../protocol/txt-record.js';
import { BOTS } from '../../app/bots.js';
import { policyText } from '../../app/policy/text.js';
import { readEnvironment } from '../../runtime/settings/env-file.js';
import { parseSettings, type Settings } from '../../runtime/settings/settings.js';
import { PINNED_DOMAIN } from '../commands/keygen.js';
import { fillTemplate, generateSettings } from '../env-template.js';
import { type Form, unwritable } from './form.js';
import { POLICY, type Written } from './steps.js';

function create(file: string, text: string, mode?: number): void {
  try {
    writeFileSync(file, text, { flag: 'wx', mode, flush: true });
  } catch (error) {
    // Half a file would pass for somebody's own, and stop the next try.
    if ((error as NodeJS.ErrnoException).code !== 'EEXIST') rmSync(file, { force: true });
    throw unwritable(file, error);
  }
}

/** Turns the answers into `.env` and the policy. With no domain, the key is pinned. */
export function writeFiles(form: Form, existing: Settings, pinned: boolean): Omit<Written, 'systemd'> {
  const { PROVIDER_DOMAIN: given, ...chosen } = form.answers;
  const [domain, pin] = [given ?? PINNED_DOMAIN, pinned || !given];
  const { values, keys } = generateSettings(
    { domain, pin, provider: form.runs('provider'), consumer: form.runs('consumer') },
    form.withTokens(existing),
  );
  create('.env', fillTemplate({ ...chosen, ...values }), 0o600);
  form.discard();
  const settings = parseSettings(readEnvironment());
  const policy = !existsSync(POLICY);
  if (policy) create(POLICY, policyText(settings));

  const party = keys.provider ? 'provider' : 'consumer';
  const key = pin ? undefined : keys[party];
  const record = key && { name: keyRecordName(domain, party), value: formatKeyRecord(key.publicKey, party) };
  const bots = BOTS.filter(({ setting }) => form.answers[setting]);
  const invites = Object.fromEntries(bots.map(({ label }) => [label, form.seen[label]?.invite ?? null]));
  return { settings, record, invites, policy };
}
