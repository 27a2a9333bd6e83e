import { randomBytes } from 'node:crypto';
import { Refusal } from '../../../protocol/errors.js';
import { tell } from '../command.js';
import type { Form } from './form.js';

/** Says how the bots' owner becomes the first reviewer. Returns a way to get their accounts, if there is one. */
export function offerOwners({ seen }: Form): (() => Promise<string[]>) | undefined {
  const { owner } = seen['Discord provider'] ?? {};
  const { invite, whoStarted } = seen['Telegram provider'] ?? {};
  if (!owner && !whoStarted) return undefined;
  // Telegram names no owner, so they show themselves with a link that only this terminal has.
  const code = randomBytes(8).toString('hex');
  if (owner) tell(`On Discord the first can be the bot's owner, ${owner.name} (${owner.account}).`);
  if (whoStarted)
    tell(
      `To be one on Telegram, open ${invite}?start=${code} now, and press Start. The bot won't answer yet.`,
    );
  return async () => {
    const starter = await whoStarted?.(code).catch((error) => {
      if (!(error instanceof Refusal)) throw error;
      tell(error.message);
    });
    if (starter) tell(`${starter} pressed Start, and is a reviewer.`);
    else if (whoStarted) tell('Nobody was seen to press Start, so Telegram has no reviewer yet.');
    return [owner?.account, starter].flatMap((account) => account ?? []);
  };
}
