import { fork } from 'node:child_process';
import { join, resolve } from 'node:path';
import { MINUTE } from '../../../../protocol/time.js';
import { loop, type Service } from '../../jobs/loop.js';
import type { Log } from '../../log.js';
import type { Settings } from '../../settings/settings.js';
import type { Order, Outcome } from './daily.js';

const LOOK_EVERY = 10 * MINUTE;
/** So that one that hangs does not stop all later ones. */
const GIVE_UP_AFTER = 360 * MINUTE;

type Reply = Outcome | { failure: object };

export function backupFolder({ BACKUP_DIR, DATA_DIR }: Settings): string {
  return resolve(BACKUP_DIR ?? join(DATA_DIR, 'backups'));
}

/** In a process of its own, which holds up no member and gives its memory back. `signal` does not wait for it. */
function runApart(order: Order, signal: AbortSignal): Promise<Reply> {
  return new Promise((settle, reject) => {
    const child = fork(new URL('daily-process.js', import.meta.url), {
      execArgv: [],
      stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
      timeout: GIVE_UP_AFTER,
      signal,
    });
    child.on('message', (reply) => settle(reply as Reply));
    child.on('close', (code, killedBy) => settle({ failure: { exit: killedBy ?? code } }));
    child.on('error', (error) => {
      child.unref();
      child.channel?.unref();
      reject(error);
    });
    // Not as an argument, where other users could read the database's password.
    child.send(order);
  });
}

/** Once a day's backup is made, this asks nothing of the database until the next day. */
export function startDailyBackups(settings: Settings, url: string, log: Log): Service {
  let doneOn: string | undefined;
  return loop(
    { name: 'the daily backup', interval: LOOK_EVERY, retryAfter: LOOK_EVERY, log },
    async (signal) => {
      const today = new Date().toISOString().slice(0, 10);
      if (settings.BACKUP_KEEP === 0 || doneOn === today) return;
      const reply = await runApart(
        { url, folder: backupFolder(settings), keep: settings.BACKUP_KEEP, today },
        signal,
      );
      if ('failure' in reply) return log.warn(reply.failure, 'the daily backup failed, and will be retried');
      if (reply.file) log.info({ file: reply.file }, 'made the daily backup');
      if (reply.done) doneOn = today;
    },
  );
}

export function describeDailyBackups(settings: Settings): string {
  return settings.BACKUP_KEEP === 0
    ? 'Daily backups are off, since BACKUP_KEEP is 0. Schedule `ofage backup` yourself.'
    : `A backup is made each day in ${backupFolder(settings)}, and the last ${settings.BACKUP_KEEP} are kept. Copy them off this machine.`;
}
