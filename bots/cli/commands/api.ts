import type { Command } from 'commander';
import { missingSetting } from '../../runtime/settings/settings.js';
import { whole } from '../../runtime/settings/types.js';
import { stopSignal } from '../../runtime/signals.js';
import {
  awaitDatabase,
  baseFor,
  type Common,
  checked,
  DATABASE_SETTINGS,
  loadSettings,
  print,
  subcommand,
  withDatabase,
} from '../command.js';

async function api(options: Common & { openapi?: boolean; rateLimit: number }): Promise<void> {
  const { createApi, openApiDocument } = await import('../../api/server.js');
  if (options.openapi) {
    const document = openApiDocument();
    return print(options, document, JSON.stringify(document, null, 2));
  }
  // The bots' tokens and keys are left out, even when they share this `.env`.
  const base = baseFor(loadSettings('API_KEY', ...DATABASE_SETTINGS, 'HOST', 'PORT', 'LOG_LEVEL'));
  const { settings, now, log } = base;
  const apiKey = settings.API_KEY ?? missingSetting('API_KEY', 'Set it to at least 16 random characters.');
  await awaitDatabase(base);
  const stopping = stopSignal();
  const { listen } = await import('../../runtime/http/server.js');
  await withDatabase(base, { creates: true }, async ({ prisma }) => {
    const server = await listen(createApi(apiKey, { db: prisma, now }, log, options.rateLimit), settings);
    print(options, { ready: true, url: server.url }, `The API is ready: ${server.url}`);
    await stopping;
    await server.stop();
  });
}

export function addApi(program: Command): void {
  subcommand(program, 'api', 'serve credentials, DIDs, wallets and proofs over HTTP')
    .option('--openapi', 'print the OpenAPI document and exit')
    .option(
      '--rate-limit <count>',
      'requests a minute, or 0 for no limit',
      checked(whole(0, 1_000_000)),
      6000,
    )
    .action(api);
}
