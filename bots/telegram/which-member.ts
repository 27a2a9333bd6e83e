import type { Button, Reply } from '../chat/chat.js';
import { Stop } from '../chat/dispatch.js';
import { paragraphs, say } from '../chat/messages/say.js';
import type { Press } from './update-schema.js';

/**
 * The question for a command that replies to one member and seems to name another. It quotes the command,
 * because a button holds only 64 bytes, and the admin's own message can be edited or deleted.
 */

/** Its buttons are `who_<user id>`, and `who_` to cancel. */
export const WHO = 'who_';

export function whichMember(line: string, replied: string, named: string): Reply {
  const byId = /^\d+$/.test(named);
  const choice: Button[] = byId ? [{ label: say('whoNamedButton', { id: named }), action: WHO + named }] : [];
  return {
    text: paragraphs(
      say(byId ? 'whichMember' : 'whichMemberByName'),
      say('verbatim', { text: { code: line } }),
    ),
    buttons: [
      { label: say('whoRepliedButton'), action: WHO + replied },
      ...choice,
      { label: say('cancelButton'), action: WHO },
    ],
  };
}

export function quotedCommand({ text = '', entities = [] }: Press['message']): string {
  const quote = entities.findLast(({ type }) => type === 'code');
  if (!quote) throw new Stop(say('buttonGone'));
  return text.slice(quote.offset, quote.offset + quote.length);
}
