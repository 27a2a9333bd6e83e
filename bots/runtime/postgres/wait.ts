import { setTimeout as sleep } from 'node:timers/promises';
import { Refusal } from '../../../protocol/errors.js';
import { describeError, type Log } from '../log.js';
import { connect } from './connect.js';

const PATIENCE_MS = 60_000;
const RETRY_MS = 500;

/** Outlasts a Postgres that starts after us, as at boot. Waiting mends no other refusal, so those are final. */
export async function waitForPostgres(
  url: string,
  log: Log,
  patienceMs: number = PATIENCE_MS,
): Promise<void> {
  const giveUpAt = Date.now() + patienceMs;
  for (let told = false; ; told = true) {
    try {
      return await (await connect(url)).end();
    } catch (error) {
      const late = error instanceof Refusal && error.code === 'database_unreachable';
      if (!late || Date.now() >= giveUpAt) throw error;
      if (!told) log.warn(describeError(error), `waiting up to ${patienceMs / 1000} s for Postgres`);
      await sleep(RETRY_MS);
    }
  }
}
