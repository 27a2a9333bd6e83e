import type { Party } from '../../../protocol/txt-record.js';
import { probeBot, requireBots } from '../../app/bots.js';
import { envFileWarnings, readEnvironment } from '../../runtime/settings/env-file.js';
import { type Settings, settingsSchema } from '../../runtime/settings/settings.js';
import { signInPrefix } from '../../runtime/settings/sign-in.js';
import { loadSettings } from '../command.js';
import { checkAddress } from './address.js';
import { checkAgeApps } from './age-apps.js';
import { checkDatabase, type Probes, type Served } from './database.js';
import { checkOwnKey, checkProviders } from './keys.js';
import { checkClock, checkNetwork } from './network.js';
import { type Finding, Report } from './report.js';

// What `keygen` prints beside the settings, and what other commands or Compose read.
const OTHER_NAMES = /^(DNS_(TXT_VALUE|RECORD_NAME)|DEMO_SUBJECT_DOB|COMPOSE_\w+|\w+_PASSWORD)$/;

function checkNames(report: Report, { signIns }: Settings): void {
  for (const { message, cancelled } of envFileWarnings()) {
    if (cancelled) report.fail('Settings', 'setting_cancelled', message);
    else report.warn('Settings', message);
  }
  const unknown = Object.keys(readEnvironment({})).filter(
    (name) =>
      !(name in settingsSchema.shape) &&
      !OTHER_NAMES.test(name) &&
      !signIns.some(({ prefix }) => prefix === signInPrefix(name)),
  );
  // A line of a pasted key can look like a name.
  for (const name of unknown)
    report.warn(
      'Settings',
      `${name.slice(0, 32)} in .env is not a setting. Compare its spelling with .env.example.`,
    );
}

export async function examine(role: Party | undefined): Promise<Finding[]> {
  const report = new Report();
  const settings = await report.attempt('Settings', loadSettings, () => 'All are well-formed.');
  if (!settings) return report.findings;
  checkNames(report, settings);
  const bots = (await report.attempt('Tokens', () => requireBots(settings, role))) ?? [];
  const probes: Probes = {};
  for (const bot of bots) {
    const probe = await report.attempt(
      bot.label,
      () => probeBot(settings, bot),
      ({ name, invite }) => `The token is ${name}'s. ${invite}`,
    );
    for (const { fatal, code, message } of probe?.problems ?? [])
      report.findings.push({ check: bot.label, status: fatal ? 'failed' : 'warning', code, message });
    if (probe) checkClock(report, bot.platform, probe);
    if (bot.side === 'consumer') probes[bot.platform] = probe;
  }
  const sides = [...new Set(bots.map(({ side }) => side))];
  const served: Served = {};
  if (sides.includes('provider') || (bots.length === 0 && settings.PROVIDER_DOMAIN)) {
    await checkOwnKey(report, settings);
    served.issuerList = await checkAgeApps(report, settings, new Date());
    if (settings.YIVI)
      served.yivi = await (await import('./yivi.js')).checkYivi(report, settings, new Date());
    if (settings.signIns.length > 0) await (await import('./sign-in.js')).checkSignIns(report, settings);
  }
  if (sides.includes('consumer')) await checkProviders(report, settings, sides.includes('provider'));
  await checkNetwork(report, settings, sides);
  await checkAddress(report, settings, sides);
  await checkDatabase(report, settings, sides, probes, served);
  return report.findings;
}
