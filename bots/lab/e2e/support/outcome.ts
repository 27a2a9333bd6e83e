import { Refusal } from '../../../../protocol/errors.js';

function codeOfRefusal(error: unknown): string {
  if (error instanceof Refusal) return error.code;
  throw error;
}

/** `ok`, or the code that `work` refuses with. Any other error fails the test. */
export function outcome(work: () => unknown): string {
  try {
    work();
    return 'ok';
  } catch (error) {
    return codeOfRefusal(error);
  }
}

export function outcomeOf(work: Promise<unknown>): Promise<string> {
  return work.then(() => 'ok', codeOfRefusal);
}
