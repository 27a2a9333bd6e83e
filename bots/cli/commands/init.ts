import { existsSync } from 'node:fs';
import type { Command } from 'commander';
import { Refusal } from '../../../protocol/errors.js';
import { BOTS } from '../../app/bots.js';
import { inImage } from '../../runtime/package-root.js';
import { subcommand, tell } from '../command.js';
import { DRAFT, Form, type Name } from '../init/form.js';
import type { Options } from '../init/run.js';

/** The flags that answer a question. */
const FLAGS: [Name, flag: string, help: string][] = [
  ...BOTS.map(({ setting, label }): [Name, string, string] => [
    setting,
    `--${setting.toLowerCase().replaceAll('_', '-')} <value>`,
    `${label} bot's token`,
  ]),
  ['PROVIDER_DOMAIN', '--domain <value>', 'a domain whose DNS you can edit'],
  ['REVIEWERS', '--reviewers <value>', 'accounts that may confirm ages, such as discord:123,telegram:456'],
  ['TRUSTED_PROVIDERS', '--trust <value>', 'the domains of the providers to use, if you run none'],
  ['PUBLIC_URL', '--public-url <value>', 'the https:// address that leads to this machine'],
  ['YIVI', '--passports', 'accept passports and ID cards; needs --public-url'],
  ['OPERATOR_NAME', '--operator <value>', 'for the privacy policy: who runs the bots'],
  ['OPERATOR_CONTACT', '--contact <value>', 'for the privacy policy: where members can write to you'],
];

function answersIn(command: Command): [Name, string][] {
  return FLAGS.flatMap(([name, flag]): [Name, string][] => {
    const option = command.options.find(({ flags }) => flags === flag);
    const value = option && command.getOptionValue(option.attributeName());
    return value === undefined ? [] : [[name, String(value)]];
  });
}

/** Keeps every good answer, and returns what was wrong with the others. */
function keepFlags(form: Form, command: Command): Refusal[] {
  return answersIn(command).flatMap(([name, value]) => {
    try {
      form.keep(name, value);
      return [];
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      return [error];
    }
  });
}

function sayWhatIsKept(): void {
  if (existsSync(DRAFT)) tell(`Your answers are safe in ${DRAFT}. Run \`ofage init\` again to carry on.`);
}

async function init(options: Options, command: Command): Promise<void> {
  const flagged = answersIn(command).length > 0;
  if (existsSync('.env')) {
    if (options.systemd && !flagged) return (await import('../init/run.js')).addUnit(options);
    throw new Refusal(
      'env_exists',
      '.env already exists, and was left alone. Edit it, or move it away first.',
    );
  }
  process.once('exit', sayWhatIsKept);
  const form = new Form();
  const [refusal] = keepFlags(form, command);
  if (refusal) throw refusal;
  await (await import('../init/run.js')).complete(form, flagged, options, command);
}

export function addInit(program: Command): void {
  const command = subcommand(program, 'init', 'write .env, asking for what it needs unless flags give it');
  for (const [, flag, help] of FLAGS) command.option(flag, help);
  command
    .option('--pin', 'with no domain: pin the key in .env')
    .option('--offline', 'do not check the tokens with Discord and Telegram')
    .exitOverride((error) => {
      // A mistyped flag stops the command before `init` has seen the others.
      if (/Option|Argument/.test(error.code) && !existsSync('.env')) {
        for (const { message } of keepFlags(new Form(), command)) tell(message);
        sayWhatIsKept();
      }
      throw error;
    })
    .action(init);
  // The image's paths mean nothing to the host, and Compose restarts the bots itself.
  if (!inImage) command.option('--systemd', 'also write ofage.service; with a .env, write only that');
}
