import { setFlagsFromString } from 'node:v8';
import { type Command, Option } from 'commander';
import type { Party } from '../../../protocol/txt-record.js';
import { botsIn, requireBots } from '../../app/bots.js';
import { pause } from '../../runtime/jobs/loop.js';
import { describeError } from '../../runtime/log.js';
import { describeDailyBackups, startDailyBackups } from '../../runtime/postgres/backup/schedule.js';
import { stopSignal } from '../../runtime/signals.js';
import { awaitDatabase, baseFor, type Common, loadSettings, print, subcommand, tell } from '../command.js';
import { playground } from './playground.js';

/** How long a start that is called off gets to close what it has opened. */
const UNWIND_MS = 10_000;

async function start(options: Common & { orDemo?: boolean; role?: Party }): Promise<void> {
  const settings = loadSettings();
  if (options.orDemo && botsIn(settings).length === 0) {
    tell('No bot token is set, so this is the demo and then the playground, on throwaway data.\n');
    return playground({ ...options, afterDemo: true });
  }
  const { startApp } = await import('../../app/app.js');
  const base = baseFor(settings);
  requireBots(settings, options.role);
  // Before the signals are taken over, so that Ctrl-C ends the wait.
  await awaitDatabase(base);
  const stopping = stopSignal();
  const callOff = new AbortController();
  const starting = startApp(base, options.role, callOff.signal);
  const app = await Promise.race([starting, stopping]);
  if (!app) {
    callOff.abort();
    const unwound = starting
      .then((late) => late.stop())
      .catch((error) => {
        if (error !== callOff.signal.reason) base.log.warn(describeError(error), 'the start had failed');
      });
    await Promise.race([unwound, pause(UNWIND_MS)]);
    // A call that was under way would hold the process until it timed out.
    process.exit(0);
  }
  // See main.ts. Real load may grow it.
  setFlagsFromString('--semi-space-growth-factor=2');
  const sides = (['consumer', 'provider'] as const).filter((side) => app[side]);
  const { settleInstallation } = await import('../installation.js');
  await settleInstallation(settings, app.database, sides).catch(async (error) => {
    await app.stop();
    throw error;
  });
  print(
    options,
    { ready: true, sides, url: app.url },
    `ofage is ready: ${sides.join(' and ')}${app.url ? `, listening on ${app.url}` : ''}`,
  );
  tell(describeDailyBackups(settings));
  const backups = startDailyBackups(settings, app.database.url, base.log);
  const { advise } = await import('../next-steps.js');
  const advice = await Promise.race([advise(app, settings), stopping, app.failed]);
  if (Array.isArray(advice)) for (const line of advice) tell(line);
  const refusal = await Promise.race([stopping, app.failed]);
  await backups.stop();
  await app.stop();
  if (refusal) throw refusal;
}

export function addStart(program: Command): void {
  subcommand(program, 'start', 'run every bot whose token is set')
    .addOption(new Option('--role <role>', 'run only one side').choices(['consumer', 'provider']))
    .option('--or-demo', 'with no token set, run the demo and the playground instead of failing')
    .action(start);
}
