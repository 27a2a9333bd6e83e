import type { Person, Seen } from './stage.js';

const WIDTH = 96;
const BOTS = { consumer: 'Consumer bot', provider: 'Provider bot' };

function wrap(line: string): string[] {
  return line.match(new RegExp(`\\S.{0,${WIDTH}}(?=\\s|$)|\\S+`, 'g')) ?? [];
}

/** Prints a conversation for a terminal. */
export class Narrator {
  constructor(readonly write: (line: string) => void) {}

  scene(title: string): void {
    this.write(`\n━━ ${title}`);
  }

  does(person: Person, what: string): void {
    this.write(`\n  ${person.name} ${what}`);
  }

  sees(person: Person, seen: Seen): Seen {
    const where = seen.private
      ? seen.inRoom
        ? `only ${person.name} sees this`
        : `DM to ${person.name}`
      : 'in the chat';
    this.write(`    ${BOTS[seen.from]} (${where})`);
    const buttons = seen.buttons.map(({ label }) => `[${label}]`).join(' ');
    for (const line of [...seen.text.split('\n'), buttons].flatMap(wrap)) this.write(`    │ ${line}`);
    return seen;
  }

  result(text: string): void {
    this.write(`  → ${text}`);
  }
}
