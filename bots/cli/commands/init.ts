import { existsSync, writeFileSync } from 'node:fs';
import type { Command } from 'commander';
import { Refusal } from '../../../protocol/errors.js';
import { formatKeyRecord, keyRecordName } from '../../../protocol/txt-record.js';
import { BOTS, requireBots } from '../../app/bots.js';
import { cleanValue } from '../../runtime/settings/env-file.js';
import { parseSettings, type Settings } from '../../runtime/settings/settings.js';
import { checkToken } from '../bot-token.js';
import { type Common, loadSettings, print, subcommand, tell } from '../command.js';
import { fillTemplate, generateSettings } from '../env-template.js';
import { type Prompter, withPrompter } from '../prompt.js';
import { PINNED_DOMAIN } from './keygen.js';

type Options = Common & { pin?: boolean; offline?: boolean } & Record<string, unknown>;
type Answers = Partial<Record<keyof Settings, string>>;

/** What has been answered so far. */
interface Form {
  settings: Settings;
  offline: boolean;
  answers: Answers;
  /** Null for a bot whose link is not known yet. */
  invites: Record<string, string | null>;
}

const QUESTIONS = [
  ...BOTS.map(({ setting, label }) => ({
    setting,
    flag: setting.toLowerCase().replaceAll('_', '-'),
    text: `${label} bot's token`,
    secret: true,
  })),
  { setting: 'PROVIDER_DOMAIN', flag: 'domain', text: 'A domain whose DNS you can edit', secret: false },
  {
    setting: 'REVIEWERS',
    flag: 'reviewers',
    text: 'Accounts that may confirm ages, such as discord:123,telegram:456',
    secret: false,
  },
  {
    setting: 'TRUSTED_PROVIDERS',
    flag: 'trust',
    text: 'The domains of the providers to use, if you run none',
    secret: false,
  },
] as const;

const optionName = (flag: string): string =>
  flag.replace(/-(\w)/g, (_, letter: string) => letter.toUpperCase());
const runsProvider = (answers: Answers): boolean =>
  Boolean(answers.DISCORD_PROVIDER_TOKEN ?? answers.TELEGRAM_PROVIDER_TOKEN);

function withTokens(settings: Settings, answers: Answers): Settings {
  return { ...settings, ...Object.fromEntries(BOTS.map(({ setting }) => [setting, answers[setting]])) };
}

/** Checks an answer and keeps it, in the form in which it is read back. An empty one is skipped. */
async function take(
  { settings, offline, answers, invites }: Form,
  setting: keyof Settings,
  typed: string,
): Promise<void> {
  const cleaned = cleanValue(typed);
  if (!cleaned) return;
  const value = String(parseSettings({ [setting]: cleaned })[setting]);
  const bot = BOTS.find((each) => each.setting === setting);
  if (bot) {
    const chosen = withTokens(settings, { ...answers, [setting]: value });
    requireBots(chosen);
    invites[bot.label] = (await checkToken(chosen, bot, offline)) ?? null;
  }
  answers[setting] = value;
}

async function askUntilValid(
  { ask }: Prompter,
  form: Form,
  { setting, text, secret }: (typeof QUESTIONS)[number],
): Promise<void> {
  for (;;) {
    try {
      return await take(form, setting, await ask(`${text}:`, { secret }));
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      tell(`${error.message.replace(' Correct it in .env or the environment.', '')} Please try again.`);
    }
  }
}

async function interview(prompter: Prompter, form: Form, options: Options): Promise<void> {
  tell(
    'You need two bots on each platform that you use: a consumer, which guards communities, and a provider, which\n' +
      "holds dates of birth. Make them in Discord's developer portal, or with Telegram's @BotFather.\n" +
      'Press Enter to skip a question. Tokens are not shown as you paste them.\n',
  );
  const { answers } = form;
  for (const question of QUESTIONS) {
    const { setting, secret } = question;
    if (!secret && Object.values(answers).every((answer) => !answer)) break;
    if (setting === (runsProvider(answers) ? 'TRUSTED_PROVIDERS' : 'REVIEWERS')) continue;
    await askUntilValid(prompter, form, question);
    if (setting === 'PROVIDER_DOMAIN' && !answers[setting] && runsProvider(answers)) {
      options.pin ||= await prompter.confirm(
        'With no domain, the key is pinned in .env, and only your own consumer can use it. Go on?',
      );
    }
  }
}

async function init(options: Options, command: Command): Promise<void> {
  if (existsSync('.env'))
    throw new Refusal(
      'env_exists',
      '.env already exists, and was left alone. Edit it, or move it away first.',
    );
  const flagged = QUESTIONS.filter(({ flag }) => options[optionName(flag)] !== undefined);
  const form: Form = {
    settings: loadSettings(),
    offline: options.offline === true,
    answers: {},
    invites: {},
  };
  for (const { setting, flag } of flagged) await take(form, setting, String(options[optionName(flag)]));
  if (flagged.length === 0) await withPrompter((prompter) => interview(prompter, form, options));
  const { answers, invites } = form;
  const { PROVIDER_DOMAIN: given, ...chosen } = answers;
  const settings = withTokens(form.settings, answers);
  const hasTokens = BOTS.some(({ setting }) => answers[setting]);
  const bots = hasTokens ? requireBots(settings) : [];
  // With no tokens yet, prepare for both sides.
  const runs = (side: string): boolean => !hasTokens || bots.some((bot) => bot.side === side);
  const pin = options.pin === true;
  const domain =
    given ??
    (pin
      ? PINNED_DOMAIN
      : command.error('error: nothing was written. Give a domain, or use --pin if you have none.'));
  if (!runs('provider') && !answers.TRUSTED_PROVIDERS)
    command.error(
      "error: nothing was written. Give a provider bot's token, or name a provider with --trust.",
    );

  const { values, keys } = generateSettings(
    { domain, pin, provider: runs('provider'), consumer: runs('consumer') },
    settings,
  );
  writeFileSync('.env', fillTemplate({ ...(chosen as Record<string, string>), ...values }), {
    flag: 'wx',
    mode: 0o600,
  });

  const party = keys.provider ? 'provider' : 'consumer';
  const key = pin ? undefined : keys[party];
  const record = key && { name: keyRecordName(domain, party), value: formatKeyRecord(key.publicKey, party) };
  const steps = [
    record && `Publish this TXT record:\n     Name:  ${record.name}\n     Value: ${record.value}`,
    hasTokens
      ? `Add the bots to your community:\n${Object.entries(invites)
          .map(([label, link]) => `     ${label}: ${link ?? '`ofage doctor` prints its link.'}`)
          .join('\n')}`
      : 'Add the bot tokens to .env.',
    answers.DISCORD_PROVIDER_TOKEN &&
      "In Discord's developer portal, turn on User Install on the provider's Installation page.",
    'Run `npx ofage doctor`, and then `npm start`.',
    'In the community, run /gate setup.',
  ].filter(Boolean);
  const text = [
    'Wrote .env. It holds your keys, so back it up and keep it private. Next:\n',
    ...steps.map((step, index) => `${index + 1}. ${step}`),
  ];
  print(options, { file: '.env', record, invites }, text.join('\n'));
}

export function addInit(program: Command): void {
  const command = subcommand(program, 'init', 'write .env, asking for what it needs unless flags give it');
  for (const { flag, text } of QUESTIONS) command.option(`--${flag} <value>`, text);
  command
    .option('--pin', 'with no domain: pin the key in .env')
    .option('--offline', 'do not check the tokens with Discord and Telegram')
    .action(init);
}
