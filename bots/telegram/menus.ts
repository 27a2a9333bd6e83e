import type { BotCommand, LanguageCode } from 'grammy/types';
import type { Command } from '../chat/chat.js';
import { LANGUAGES } from '../chat/messages/languages.js';
import { renderPlain } from '../chat/messages/render.js';
import { say } from '../chat/messages/say.js';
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

/** Members see their own commands, and admins see theirs too. */
export async function registerMenus({ api, bot }: Speaker): Promise<void> {
  const forMembers = bot.commands.filter(({ needs }) => !needs);
  for (const language of [undefined, ...LANGUAGES]) {
    const language_code = language as LanguageCode | undefined;
    await api.setMyCommands(menuOf(forMembers, language ?? 'en'), { language_code });
  }
  if (forMembers.length < bot.commands.length) {
    await api.setMyCommands(menuOf(bot.commands, 'en'), { scope: { type: 'all_chat_administrators' } });
  }
}
