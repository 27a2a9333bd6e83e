import type { OptionValues } from '../sandbox/discord/command-input.js';
import { isBranch, OPTION, type Option } from '../sandbox/discord/command-rules.js';
import type { Bot } from '../sandbox/discord/index.js';

/** Stands in for Discord's command picker: it turns `/revoke member:@Adult reason:spam` into options. */

interface Picked {
  bot: Bot;
  name: string;
  values: OptionValues;
}

/** Finds the person, role or channel that a word names. */
type Lookup = (word: string) => OptionValues[string];

function convert({ name, type }: Option, text: string, lookUp: Lookup): OptionValues[string] {
  if (type === OPTION.string) return text;
  if (type === OPTION.integer) return Number(text);
  if (type === OPTION.boolean && /^(true|yes|false|no)$/i.test(text)) return /^[ty]/i.test(text);
  const found = lookUp(text);
  if (!found) throw new Error(`"${text}" does not fit the option ${name}.`);
  return found;
}

function readOptions(declared: Option[], rest: string, lookUp: Lookup): OptionValues {
  if (declared.length === 0) return {};
  const names = declared.map(({ name }) => name).join('|');
  const [bare = '', ...pairs] = rest.split(new RegExp(`(?<!\\S)(${names}):`));
  const given = new Map<string | undefined, string | undefined>();
  for (let at = 0; at < pairs.length; at += 2) given.set(pairs[at], pairs[at + 1]);
  // As in Discord, text with no option name goes to the first option that is still empty.
  if (bare.trim()) given.set(declared.find(({ name }) => !given.has(name))?.name, bare);
  return Object.fromEntries(
    declared.flatMap((option) => {
      const text = given.get(option.name)?.trim();
      return text ? [[option.name, convert(option, text, lookUp)]] : [];
    }),
  );
}

/** The first of `bots` that has the command gets it. */
export function pickCommand(bots: Bot[], line: string, lookUp: Lookup): Picked {
  const [, word = '', rest = ''] = /^\/(\S*)\s*(.*)$/s.exec(line) ?? [];
  const bot = bots.find(({ commands }) => commands.some(({ name }) => name === word));
  if (!bot) throw new Error(`There is no /${word} here. /help lists the commands.`);
  const declared = bot.commands.find(({ name }) => name === word)?.options ?? [];
  if (!declared.some(isBranch)) return { bot, name: word, values: readOptions(declared, rest, lookUp) };

  const branch = declared.find(({ name }) => name === rest.split(/\s/)[0]);
  if (!branch) throw new Error(`Choose one of ${declared.map(({ name }) => `/${word} ${name}`).join(', ')}.`);
  const values = readOptions(branch.options ?? [], rest.slice(branch.name.length), lookUp);
  return { bot, name: `${word} ${branch.name}`, values };
}
