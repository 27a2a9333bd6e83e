import type { Command } from 'commander';
import { Refusal } from '../../../protocol/errors.js';
import { BOTS } from '../../app/bots.js';
import type { Playground } from '../../lab/playground/server.js';
import { readEnvironment } from '../../runtime/settings/env-file.js';
import { stopSignal } from '../../runtime/signals.js';
import { type Common, loadSettings, print, printJson, subcommand, tell } from '../command.js';

function refuseBesideLiveBots(): void {
  const environment = readEnvironment();
  const live = BOTS.find(({ setting }) => environment[setting]);
  if (!live) return;
  throw new Refusal(
    'tokens_set',
    `${live.setting} is set, and the playground never runs beside live bots. ` +
      'Run it from a folder with no .env, and with no bot token in the environment.',
  );
}

async function showDemo(options: Common, signal: AbortSignal): Promise<void> {
  const { runDemo } = await import('../../lab/sandbox/demo.js');
  const result = await runDemo((line) => {
    // Throwing ends the demo through its own clean-up.
    signal.throwIfAborted();
    if (!options.json) process.stdout.write(`${line}\n`);
  });
  if (options.json) printJson(result);
  else tell('\nStarting the playground…');
}

/** Serves until Ctrl-C. */
export async function playground(options: Common & { afterDemo?: boolean }): Promise<void> {
  refuseBesideLiveBots();
  const { PORT } = loadSettings('PORT');
  const interrupt = new AbortController();
  const stopping = stopSignal().then(() => interrupt.abort());
  const start = async (): Promise<Playground> => {
    if (options.afterDemo) await showDemo(options, interrupt.signal);
    interrupt.signal.throwIfAborted();
    return (await import('../../lab/playground/server.js')).startPlayground(PORT);
  };
  const running = await start().catch((error) => {
    // Ctrl-C also reaches a database that is still being created, and that failure is no news.
    if (!interrupt.signal.aborted) throw error;
  });
  if (!running) return;
  if (!interrupt.signal.aborted) {
    print(options, { ready: true, url: running.url }, `The playground is ready: ${running.url}`);
    tell('Its chats are simulated. Ctrl-C stops it and removes its data.');
    tell('To go live, run `ofage init`, and then `ofage start`. docs/operator.md has the steps.');
  }
  await stopping;
  await running.stop();
}

export function addPlayground(program: Command): void {
  subcommand(program, 'playground', 'try the bots in a browser, in simulated chats').action(playground);
}
