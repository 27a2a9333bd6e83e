import { Hono } from 'hono';
import { lookUpOverHttps } from '../../../protocol/doh.js';
import { Refusal } from '../../../protocol/errors.js';
import { fetchLimited } from '../../../protocol/fetch-limited.js';
import { CLOCK_SKEW, SECOND } from '../../../protocol/time.js';
import { keyRecordName, type Party } from '../../../protocol/txt-record.js';
import { listens } from '../../app/listens.js';
import type { Platform } from '../../chat/chat.js';
import type { Probe } from '../../consumer/platform.js';
import { DEFAULT_PORT, listen } from '../../runtime/http/server.js';
import type { Settings } from '../../runtime/settings/settings.js';
import { PINNED_DOMAIN } from '../commands/keygen.js';
import type { Report } from './report.js';

const LOOPBACK_FOR: Record<string, string> = { '0.0.0.0': '127.0.0.1', '::': '::1' };

/** Doctor is often run beside the bots, which then hold the port themselves. */
function isOfage(HOST: string, port: number): Promise<boolean> {
  const host = LOOPBACK_FOR[HOST] ?? HOST;
  const url = `http://${host.includes(':') ? `[${host}]` : host}:${port}/healthz`;
  return fetchLimited(url, {}, { timeoutMs: 2000, maxBytes: 100 }).then(
    ({ body }) => body.toString() === '{"alive":true}',
    () => false,
  );
}

async function tryPort({ HOST, PORT = DEFAULT_PORT }: Settings): Promise<string> {
  try {
    await (await listen(new Hono(), { HOST, PORT })).stop();
    return `${HOST}:${PORT} is free.`;
  } catch (error) {
    if (!(error instanceof Refusal && error.message.includes('EADDRINUSE'))) throw error;
    if (await isOfage(HOST, PORT)) return `An ofage is already listening on ${HOST}:${PORT}.`;
    throw new Refusal(
      error.code,
      `Another program holds ${HOST}:${PORT}. Stop it, or set PORT to a free one.`,
    );
  }
}

/** Says so once, however many bots find it. */
export function checkClock(report: Report, platform: Platform, { clockAhead = 0 }: Probe): void {
  if (!(Math.abs(clockAhead) > CLOCK_SKEW) || report.findings.some(({ check }) => check === 'Clock')) return;
  const gap = `${Math.round(Math.abs(clockAhead) / SECOND)} seconds ${clockAhead > 0 ? 'ahead of' : 'behind'}`;
  report.fail(
    'Clock',
    'clock_wrong',
    `This machine is ${gap} ${platform === 'discord' ? 'Discord' : 'Telegram'}, so proofs and other operators' answers can be refused. Turn on automatic time, as with \`sudo timedatectl set-ntp true\`.`,
  );
}

export async function checkNetwork(report: Report, settings: Settings, sides: Party[]): Promise<void> {
  if (listens(settings, new Set(sides))) await report.attempt('Port', () => tryPort(settings), String);
  const { DOH_URL, PROVIDER_DOMAIN, TRUSTED_PROVIDERS } = settings;
  if (!DOH_URL) return;
  // Asked directly: while DNS works, no other check would reach the fallback.
  const name = keyRecordName(TRUSTED_PROVIDERS?.[0] ?? PROVIDER_DOMAIN ?? PINNED_DOMAIN);
  await report.attempt(
    'DOH_URL',
    () => lookUpOverHttps(DOH_URL, name),
    () => 'It answers.',
  );
}
