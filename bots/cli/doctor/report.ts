import { Refusal } from '../../../protocol/errors.js';
import { describeError } from '../../runtime/log.js';

export interface Finding {
  check: string;
  status: 'ok' | 'warning' | 'failed';
  code?: string;
  /** For a warning or a failure, it includes the fix. */
  message: string;
}

export class Report {
  readonly findings: Finding[] = [];

  ok(check: string, message: string): void {
    this.findings.push({ check, status: 'ok', message });
  }

  warn(check: string, message: string): void {
    this.findings.push({ check, status: 'warning', message });
  }

  fail(check: string, code: string, message: string): void {
    this.findings.push({ check, status: 'failed', code, message });
  }

  /** Runs a check. A `Refusal` from it becomes a failure, and the other checks go on. */
  async attempt<T>(
    check: string,
    work: () => T | Promise<T>,
    describe?: (result: T) => string,
  ): Promise<T | undefined> {
    try {
      const result = await work();
      if (describe) this.ok(check, describe(result));
      return result;
    } catch (error) {
      const { code, message } =
        error instanceof Refusal
          ? error
          : {
              code: 'check_failed',
              message: `It could not be checked, so try again: ${JSON.stringify(describeError(error))}`,
            };
      this.fail(check, code, message);
      return undefined;
    }
  }
}
