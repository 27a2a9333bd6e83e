import type { Command } from 'commander';
import { BOTS } from '../../app/bots.js';
import { type Common, loadSettings, print } from '../command.js';
import { withPrompter } from '../prompt.js';
import type { Form } from './form.js';
import { interview } from './interview.js';
import { describeNext } from './steps.js';
import { START_UNIT, UNIT, writeUnit } from './systemd.js';
import { writeFiles } from './write.js';

export type Options = Common & { pin?: boolean; offline?: boolean; systemd?: boolean };

/** For a folder that has its `.env`. */
export function addUnit(options: Options): void {
  writeUnit();
  print(options, { unit: UNIT }, `Wrote ${UNIT}, and left .env alone. ${START_UNIT}`);
}

/** With `flagged`, the form has its answers already, and nothing is asked. */
export async function complete(
  form: Form,
  flagged: boolean,
  options: Options,
  command: Command,
): Promise<void> {
  const { pin = false, offline = false, systemd = false } = options;
  const settings = loadSettings();
  if (flagged) for (const bot of BOTS) await form.check(bot, settings, offline);
  else await withPrompter((prompter) => interview({ prompter, form, settings, offline }));
  const { PROVIDER_DOMAIN, TRUSTED_PROVIDERS, YIVI, PUBLIC_URL } = form.answers;
  if (flagged && !PROVIDER_DOMAIN && !pin) command.error('error: give --domain, or --pin if you have none.');
  if (!form.runs('provider') && !TRUSTED_PROVIDERS)
    command.error(
      "error: a consumer needs a provider. Give a provider bot's token, or name one with --trust.",
    );
  if (YIVI === 'true' && !PUBLIC_URL) command.error('error: passports need --public-url.');

  const written = writeFiles(form, settings, pin);
  if (systemd) writeUnit();
  const { record, invites } = written;
  print(
    options,
    { file: '.env', record, invites, ...(systemd && { unit: UNIT }) },
    describeNext(form, { ...written, systemd }),
  );
}
