import { randomBytes } from 'node:crypto';
import { z } from 'zod';
import { Refusal } from '../../protocol/errors.js';
import { accountField } from '../../protocol/fields.js';
import { RetryLater } from '../runtime/jobs/retry.js';
import { describeError, type Log } from '../runtime/log.js';
import { count } from '../runtime/metrics.js';
import type { Action, Actor, Call, ChatBot, Command, Option, Options, Permission, Reply } from './chat.js';
import { firstSupported, isSupported } from './messages/languages.js';
import { type Message, say } from './messages/say.js';

/** Ends a command early with words for the person, and rolls back any transaction on the way out. */
export class Stop extends Error {
  override readonly name = 'Stop';

  constructor(readonly text: Message) {
    super(text.key);
  }
}

const MAX_TEXT = 6000;

function schemaOf({ type, choices, min = 0, max = MAX_TEXT }: Option): z.ZodType {
  if (choices) return z.enum(choices);
  if (type === 'integer') return z.coerce.number().int().min(min).max(max);
  if (type === 'boolean') return z.union([z.boolean(), z.stringbool()]);
  if (type === 'account') return accountField;
  if (type === 'role' || type === 'file') return z.looseObject({});
  return z
    .string()
    .trim()
    .min(1)
    .max(max)
    .transform((text) => text.replace(/[\0\p{Cs}\u2066-\u2069]/gu, ''));
}

function hintFor({ name, type, choices, min = 0, max = MAX_TEXT }: Option): Message {
  if (choices) return say('optionChoices', { name, choices: choices.join(', ') });
  if (type === 'boolean') return say('optionChoices', { name, choices: 'yes, no' });
  if (type === 'integer') return say('optionRange', { name, min, max });
  return type === 'account' ? say('optionAccount') : say('optionText', { name, max });
}

function checkOptions(command: Command, given: Options): Options {
  const checked: Options = {};
  for (const option of command.options ?? []) {
    const value = given[option.name];
    // Telegram has no roles.
    if (value === undefined && (!option.required || option.type === 'role')) continue;
    const parsed = schemaOf(option).safeParse(value);
    if (!parsed.success) throw new Stop(hintFor(option));
    checked[option.name] = parsed.data as Options[string];
  }
  return checked;
}

// A server can override who sees a command, so the permission is checked on every call.
export async function checkPermission(call: Call, needs: Permission | undefined): Promise<void> {
  if (!needs) return;
  if (!call.place) throw new Stop(say('onlyInCommunity'));
  if (!(await call.may(needs))) throw new Stop(say(needs === 'manage' ? 'needManage' : 'needModerate'));
}

/** The one place where failures become words for people. */
export async function answer(log: Log, work: () => Promise<Reply>): Promise<Reply> {
  count('interaction');
  try {
    return await work();
  } catch (error) {
    if (error instanceof Stop) return { text: error.text };
    // The adapter runs the command again, so commands ask the platform before they change anything.
    if (error instanceof RetryLater) throw error;
    count('interaction_failed');
    const reference = randomBytes(4).toString('hex');
    log.error({ reference, ...describeError(error) }, 'a chat command failed');
    return { text: say('apology', { reference }) };
  }
}

/** Asked after a command has run, when the bot may have learnt which community they came from. */
export async function readingLocale(
  log: Log,
  bot: ChatBot,
  { account, locale }: Actor,
  ref?: string,
): Promise<string> {
  if (isSupported(locale)) return locale;
  // A database that is down must not also cost them the apology.
  const stored = await bot.localeOf(account, ref).catch((error) => {
    log.warn(describeError(error), "a reader's language could not be looked up");
    return undefined;
  });
  return firstSupported(stored);
}

/** For work on something that the person pasted or sent, where a `Refusal` is theirs to hear about. */
export async function wordingRefusals(
  wordsFor: (refusal: Refusal) => Message,
  work: () => Promise<Reply>,
): Promise<Reply> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof Refusal) return { text: wordsFor(error) };
    throw error;
  }
}

export async function runCommand(command: Command | undefined, call: Call, options: Options): Promise<Reply> {
  if (!command) return { text: say('unknownCommand') };
  await checkPermission(call, command.needs);
  return command.run(call, checkOptions(command, options));
}

export function findAction(bot: ChatBot, pressed: string): { action?: Action; argument: string } {
  const [, name = '', argument = ''] = /^([a-z]+)(?:_([\w-]{0,62}))?$/.exec(pressed) ?? [];
  return { action: Object.hasOwn(bot.actions, name) ? bot.actions[name] : undefined, argument };
}

export async function runAction(bot: ChatBot, call: Call, pressed: string): Promise<Reply> {
  const { action, argument } = findAction(bot, pressed);
  if (!action) return { text: say('buttonGone') };
  await checkPermission(call, action.needs);
  return action.run(call, argument);
}

/** A handle comes from outside, and Postgres would answer a malformed one with an error. */
export function uuidOf(handle: string | undefined): string {
  const parsed = z.uuid().safeParse(handle);
  if (!parsed.success) throw new Stop(say('buttonGone'));
  return parsed.data;
}
