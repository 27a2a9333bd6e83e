import { type Id, USUAL_TELEGRAM_DIGITS } from '../ids.js';
import type { Problems } from '../problems.js';

/** Almost any number can be a Telegram id, so only its length and its neighbours can speak against one. */

const FEWEST_DIGITS = 5;
const SHORTEST_RUN = 4;
const TOO_SHORT = 'is too short for a likely Telegram id. It may be a row number or a member number.';
const TOO_LONG = 'is longer than the other Telegram ids. It may be a phone number.';
const IN_RUN = 'is one of a run of numbers, as when a cell is dragged down.';

export class TelegramWatch {
  private readonly ids: { id: number; line: number; index: number }[] = [];

  add({ account }: Id, line: number, index: number): void {
    const [platform, digits] = account.split(':');
    if (platform === 'telegram') this.ids.push({ id: Number(digits), line, index });
  }

  finish(problems: Problems): void {
    const { ids } = this;
    const isLong = (id: number): boolean => id >= 10 ** USUAL_TELEGRAM_DIGITS;
    const mixed = ids.some(({ id }) => !isLong(id));
    function faultOf(id: number, run: number): string | undefined {
      if (String(id).length < FEWEST_DIGITS) return TOO_SHORT;
      if (mixed && isLong(id)) return TOO_LONG;
      return run >= SHORTEST_RUN ? IN_RUN : undefined;
    }
    let start = 0;
    for (const [at, last] of ids.entries()) {
      if (ids[at + 1]?.id === last.id + 1) continue;
      for (const { id, line, index } of ids.slice(start, at + 1)) {
        const fault = faultOf(id, at + 1 - start);
        if (fault)
          problems.doubt(
            'ids',
            [line],
            index,
            `${fault} Correct it, or leave the row out with --skip-lines.`,
          );
      }
      start = at + 1;
    }
  }
}
