import { accessSync, constants } from 'node:fs';
import { Refusal } from '../../../protocol/errors.js';
import { BOTS } from '../../app/bots.js';
import type { Settings } from '../../runtime/settings/settings.js';
import { tell } from '../command.js';
import type { Prompter } from '../prompt.js';
import { botFor, DRAFT, type Form, type Name, unwritable } from './form.js';
import { offerOwners } from './owners.js';

const WELCOME = `Each platform that you use needs two bots: a consumer, which guards communities, and a provider, which holds
dates of birth. Press Enter to skip a question. Tokens are not shown as you paste them.
Each answer is saved at once, so you can stop, and run \`ofage init\` again to carry on.`;

const GUIDES = {
  discord: `For Discord, open https://discord.com/developers/applications and do this once for each bot:
  1. Press New Application, give it a name that members will see, and press Create.
  2. For the provider only: on the Installation page, tick User Install, and press Save Changes.
  3. On the Bot page, press Reset Token, then Copy. Paste it here at once: Discord shows it only once.`,
  telegram: `For Telegram, open https://t.me/BotFather and do this once for each bot:
  1. Send /newbot, then a name that members will see, then a username that ends in "bot".
  2. Copy the token from its answer, and paste it here.`,
};

interface Sitting {
  prompter: Prompter;
  form: Form;
  settings: Settings;
  offline: boolean;
}

/** Says what was wrong with an answer. Any other failure ends the command. */
function explain(error: unknown): false {
  if (!(error instanceof Refusal) || error.code === 'folder_unwritable') throw error;
  tell(`${error.message.replace(' Correct it in .env or the environment.', '')} Please try again.`);
  return false;
}

/** Asks until the answer is good or empty, unless an earlier run has it. */
async function ask(
  { prompter, form, settings, offline }: Sitting,
  name: Name,
  question: string,
  read: (typed: string) => string | Promise<string> = String,
): Promise<void> {
  if (form.answers[name]) return;
  const bot = botFor(name);
  const take = async (typed: string): Promise<true> => {
    form.keep(name, await read(typed.trim()));
    if (bot) await form.check(bot, settings, offline);
    return true;
  };
  for (;;) {
    const typed = await prompter.ask(question, { secret: bot !== undefined });
    // A pipe that runs dry leaves the rest at their defaults. A person who hangs up has not chosen those.
    if (prompter.hasEnded() && process.stdin.isTTY)
      throw new Refusal('input_ended', 'Stopped before the last question.');
    if (await take(typed).catch(explain)) return;
  }
}

async function askTokens(sitting: Sitting): Promise<void> {
  const { form, settings, offline } = sitting;
  for (const platform of ['discord', 'telegram'] as const) {
    const bots = BOTS.filter((bot) => bot.platform === platform);
    for (const bot of bots)
      while (form.answers[bot.setting] && !form.seen[bot.label])
        await form.check(bot, settings, offline).catch(explain);
    if (bots.some(({ setting }) => !form.answers[setting])) tell(`\n${GUIDES[platform]}`);
    for (const { setting, label } of bots) await ask(sitting, setting, `${label} bot's token:`);
  }
}

async function askReviewers(sitting: Sitting): Promise<void> {
  if (sitting.form.answers.REVIEWERS) return;
  tell("\nA reviewer confirms members' ages, in person or on a call.");
  const owners = offerOwners(sitting.form);
  const question = owners
    ? 'Press Enter for that. Or type "none", or accounts such as discord:123,telegram:456:'
    : 'Reviewers, such as discord:123,telegram:456 (you can appoint them later):';
  await ask(sitting, 'REVIEWERS', question, async (typed) => {
    if (/^"?(no?|none)"?$/i.test(typed)) return '';
    return /^(y|yes)?$/i.test(typed) && owners ? (await owners()).join(',') : typed;
  });
}

async function askAddress(sitting: Sitting): Promise<void> {
  const { form } = sitting;
  const passports = form.runs('provider');
  if (!form.answers.PUBLIC_URL)
    tell(
      `\nWith a web address that leads to this machine, ofage serves your privacy policy${passports ? ', and members can\nconfirm their age with a passport or ID card, which no person sees' : ''}.`,
    );
  await ask(sitting, 'PUBLIC_URL', 'Your address, such as https://age.example.org (optional):');
  if (!passports || !form.answers.PUBLIC_URL) return;
  await ask(
    sitting,
    'YIVI',
    'Accept passports and ID cards, read by the free Yivi app? [Y/n]',
    (typed) => typed || 'yes',
  );
}

export async function interview(sitting: Sitting): Promise<void> {
  const { form } = sitting;
  try {
    // Before anyone fetches a token.
    accessSync('.', constants.W_OK);
  } catch (error) {
    throw unwritable('.env', error);
  }
  const kept = Object.keys(form.answers);
  tell(kept.length > 0 ? `Carrying on. ${DRAFT} has ${kept.join(', ')}. Edit it to change one.` : WELCOME);
  await askTokens(sitting);
  if (!form.answers.PROVIDER_DOMAIN)
    tell(
      '\nA domain is optional. Members see it as the name of your age service, and other operators find your key\nthere. Without one the name is ofage.invalid. Changing it later has every member verify again.',
    );
  await ask(sitting, 'PROVIDER_DOMAIN', 'A domain whose DNS you can edit (optional):');
  if (form.runs('provider')) await askReviewers(sitting);
  else {
    await ask(sitting, 'TRUSTED_PROVIDERS', 'You gave no provider bot. The domains of the providers to use:');
    if (!form.answers.TRUSTED_PROVIDERS) return;
  }
  await askAddress(sitting);
  tell('\nTwo answers for your privacy policy, which anyone can read.');
  await ask(sitting, 'OPERATOR_NAME', 'Who runs these bots (optional):');
  await ask(sitting, 'OPERATOR_CONTACT', 'Where members can write to you (optional):');
  tell('');
}
