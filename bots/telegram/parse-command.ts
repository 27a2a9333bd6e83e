import type { Command, Option } from '../chat/chat.js';
import { Stop } from '../chat/dispatch.js';
import { say } from '../chat/messages/say.js';
import type { IncomingMessage } from './update-schema.js';

/** Telegram commands are plain text: `/gate setup 18 days=90`. */

interface Typed {
  name: string;
  rest: string;
}

/** Undefined unless the message is a command for this bot. */
export function commandIn(
  { text, caption, entities = [], forward_origin }: Partial<IncomingMessage>,
  username: string,
): Typed | undefined {
  // Whoever forwards a message did not type it.
  if (forward_origin) return undefined;
  // Someone with no username is mentioned by an entity, which is as good as their id.
  const withIds = entities
    .toReversed()
    .reduce(
      (whole, { user, offset, length }) =>
        user ? `${whole.slice(0, offset)}${user.id}${whole.slice(offset + length)}` : whole,
      text ?? caption ?? '',
    );
  const [, name, addressee = username, rest = ''] =
    /^\/(\w+)(?:@(\w+))?(?:\s+(.*))?$/s.exec(withIds.trim()) ?? [];
  return name && addressee.toLowerCase() === username.toLowerCase()
    ? { name: name.toLowerCase(), rest }
    : undefined;
}

export function matchCommand(
  commands: Command[],
  { name, rest }: Typed,
): { command?: Command; rest: string } {
  const [, word = '', afterWord = ''] = /^(\S*)\s*(.*)$/s.exec(rest) ?? [];
  const sub = commands.find((each) => each.name === `${name} ${word.toLowerCase()}`);
  if (sub) return { command: sub, rest: afterWord };
  const isFamily = commands.some((each) => each.name.startsWith(`${name} `));
  return { command: commands.find((each) => each.name === (isFamily ? 'help' : name)), rest };
}

export const ANONYMOUS_ADMIN = 1_087_968_824;
// Anonymous admins, channels and forwards all arrive under these ids, which belong to nobody.
const SHARED_IDS = [ANONYMOUS_ADMIN, 136_817_688, 777_000];

export function accountOf(id: string | number): string {
  return SHARED_IDS.includes(Number(id)) ? '' : `telegram:${id}`;
}

/** The author of the message replied to. In a topic, every message replies to the topic's first. */
export function repliedTo({
  reply_to_message: replied,
  message_thread_id,
  is_topic_message,
}: IncomingMessage): number | undefined {
  if (!replied || replied.sender_chat || replied.from?.is_bot) return undefined;
  return is_topic_message && replied.message_id === message_thread_id ? undefined : replied.from?.id;
}

/** The id or `@username` that a word could be. We write an id as `telegram:123`, so people paste that. */
function memberIn(word = ''): string | undefined {
  return /^(?:telegram:)?(\d{1,16}|@\w+)[,.:;]?$/.exec(word)?.[1];
}

/**
 * `name=value` sets any option, and `chat=` names the community. Other words fill the options in order,
 * the last text option taking all that remain. A switch can also be given as a bare leading word.
 * `member` fills the account option. If the word in its place could name someone else, that is the `rival`.
 */
export function readArguments(options: Option[], rest: string, member?: number): Record<string, string> {
  const given: Record<string, string> = {};
  const names = [...options.map(({ name }) => name), 'chat'].join('|');
  const words = rest
    .replace(
      new RegExp(`(?<!\\S)(${names})[=:](?:["“]([^"”]*)["”]|(\\S+))`, 'gi'),
      (_, name: string, quoted?: string, bare?: string) => {
        given[name.toLowerCase()] = quoted ?? bare ?? '';
        return '';
      },
    )
    .split(/\s+/)
    .filter(Boolean);
  const switchIn = (word: string | undefined): Option | undefined =>
    options.find(({ type, name }) => type === 'boolean' && name === word?.toLowerCase());
  const takeSwitch = (): void => {
    const option = switchIn(words[0]);
    if (option && words.shift()) given[option.name] = 'yes';
  };
  const roles = options.filter(({ type }) => type === 'role').map(({ name }) => name);
  const refuseUnknown = (word: string | undefined): void => {
    const name = /^([a-z][\w-]*)(?:=|:(?!key:|\/\/))/i.exec(word ?? '')?.[1];
    if (name)
      throw new Stop(
        say('optionUnknown', {
          name,
          choices: names
            .split('|')
            .filter((each) => !roles.includes(each))
            .join(', '),
        }),
      );
  };
  const lastText = options.findLast(({ type, named }) => type === 'text' && !named);
  for (const option of options) {
    const { name, type } = option;
    takeSwitch();
    if (name in given || option.named || type === 'role' || type === 'file') continue;
    const typed = type === 'account' ? memberIn(words[0]) : undefined;
    if (type === 'account' && (member || typed)) {
      given[name] = String(member ?? typed);
      if (typed && typed !== given[name]) given.rival = typed;
      // A rival may begin the reason, but not before a switch: `12345 lift` must never become a reason to ban.
      if (typed && (!given.rival || switchIn(words[1]))) words.shift();
    } else if (words.length > 0) {
      const taken = words.splice(0, option === lastText ? words.length : 1);
      if (!option.prose) taken.forEach(refuseUnknown);
      given[name] = taken.join(' ');
    }
    if (type === 'integer' && given[name]) given[name] = given[name].replace(/\+$/, '');
  }
  words.forEach(refuseUnknown);
  return given;
}
