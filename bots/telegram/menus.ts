import { isDeepStrictEqual } from 'node:util';
import type { BotCommand, BotCommandScope, LanguageCode } from 'grammy/types';
import { HOUR } from '../../protocol/time.js';
import type { ChatBot, Command } from '../chat/chat.js';
import { LANGUAGES } from '../chat/messages/languages.js';
import { renderPlain } from '../chat/messages/render.js';
import { say } from '../chat/messages/say.js';
import { loop, type Service } from '../runtime/jobs/loop.js';
import type { Log } from '../runtime/log.js';
import type { Speaker } from './send.js';

function menuOf(commands: Command[], language: string): BotCommand[] {
  const entries = commands.map(({ name, description }): [string, BotCommand] => {
    const [command = '', sub] = name.split(' ');
    return [
      command,
      { command, description: renderPlain(say(sub ? 'gateCommand' : description), language, 256) },
    ];
  });
  return [...new Map(entries).values()];
}

type Menu = { commands: Command[]; scope?: BotCommandScope };

/** Members see their own commands, and admins see theirs too. */
function menusOf({ commands }: ChatBot): Menu[] {
  const forMembers = commands.filter(({ needs }) => !needs);
  const forAdmins: Menu = { commands, scope: { type: 'all_chat_administrators' } };
  return [{ commands: forMembers }, ...(forMembers.length < commands.length ? [forAdmins] : [])];
}

/** The English menus, which serve whoever has none in their own language. */
export async function registerMenus({ api, bot }: Speaker): Promise<void> {
  for (const { commands, scope } of menusOf(bot)) await api.setMyCommands(menuOf(commands, 'en'), { scope });
}

/**
 * Each language takes a call for each menu, and Telegram limits those. So no start waits for them, only a menu
 * that has changed is written, and after a refusal the rest wait an hour.
 */
export function translateMenus({ api, bot }: Speaker, log: Log): Service {
  const left = LANGUAGES.flatMap((language) => menusOf(bot).map((menu) => ({ ...menu, language })));
  return loop(
    { name: 'translating the Telegram menus', interval: HOUR, retryAfter: HOUR, log },
    async (signal) => {
      for (let next = left[0]; next && !signal.aborted; next = left[0]) {
        const where = { scope: next.scope, language_code: next.language as LanguageCode };
        const menu = menuOf(next.commands, next.language);
        const current = (await api.getMyCommands(where)).map(({ command, description }) => ({
          command,
          description,
        }));
        if (!isDeepStrictEqual(current, menu)) await api.setMyCommands(menu, where);
        left.shift();
      }
    },
  );
}
