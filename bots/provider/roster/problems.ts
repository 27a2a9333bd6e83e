import { type Doubt, type Problem, problemAt } from './table.js';

/** Keeps the first problems of a file and counts the rest, so that a file of bad rows costs no memory. */

const MOST_LISTED = 50;

export class Problems {
  readonly first: Problem[] = [];
  count = 0;

  constructor(private readonly accepted: Doubt[] = []) {}

  add(problem: Problem): void {
    this.count += 1;
    const place = this.first.findLastIndex(({ line }) => line <= problem.line) + 1;
    this.first.splice(place, 0, problem);
    if (this.first.length > MOST_LISTED) this.first.pop();
  }

  at(line: number, index: number, fault: string): void {
    this.add(problemAt(line, index, fault));
  }

  /** Something that may be right after all, which the operator can say with `--accept`. */
  doubt(kind: Doubt, lines: number[], index: number, fault: string): void {
    if (this.accepted.includes(kind)) return;
    for (const line of lines)
      this.at(line, index, `${fault} If the file is right as it is, add --accept ${kind}.`);
  }
}
