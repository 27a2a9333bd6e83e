import { meetsAssurance } from '../../protocol/fields.js';
import type { App } from '../app/app.js';
import { type BotKind, botsIn, probeBot } from '../app/bots.js';
import type { Platform } from '../chat/chat.js';
import type { Consumer } from '../consumer/context.js';
import { describeSources } from '../provider/sources/ways.js';
import type { Settings } from '../runtime/settings/settings.js';
import { checkPublished } from './doctor/keys.js';
import { checkClock } from './doctor/network.js';
import { Report } from './doctor/report.js';

/** What `ofage start` says after `ready`: the quick ones of doctor's checks, and what is left to do. */

export const SET_UP: Record<Platform, string> = {
  discord:
    "In your Discord server, make a role such as 18+, and drag the consumer's role above it.\n   Then send: /gate setup role:@18+ min-age:18",
  telegram: 'In your Telegram group, send: /gate setup 18',
};

export const APPOINT =
  'Give members a way to confirm their age. To review them yourself, send /mydata to the provider bot, which shows\n   your account, and run `ofage reviewer add ACCOUNT`. For passports, set YIVI=true and PUBLIC_URL in .env.';

export function numbered(steps: unknown[]): string {
  return steps
    .filter(Boolean)
    .map((step, index) => `${index + 1}. ${step}`)
    .join('\n');
}

/** Telegram's provider is only ever written to in private. */
export const joinsCommunities = ({ platform, side }: BotKind): boolean =>
  platform === 'discord' || side === 'consumer';

type Link = [BotKind, invite: string];

const inviteStep = (links: Link[]): string | false =>
  links.length > 0 &&
  `Add the bots to your community, if you have not yet:${links.map(([{ label }, invite]) => `\n     ${label}: ${invite}`).join('')}`;

/** The consumer hears of a community only once it is used there. */
async function gateSteps({ db, platforms }: Consumer, links: Link[]): Promise<(string | false)[]> {
  const [unused, ungated]: [Platform[], Platform[]] = [[], []];
  for (const platform of Object.keys(platforms) as Platform[]) {
    const community = { ref: { startsWith: `${platform}:` }, removedAt: null };
    if (!(await db.community.findFirst({ where: community }))) unused.push(platform);
    if (!(await db.gate.findFirst({ where: { community } }))) ungated.push(platform);
  }
  return [
    inviteStep(links.filter(([bot]) => unused.includes(bot.platform) && joinsCommunities(bot))),
    ...ungated.map((platform) => SET_UP[platform]),
  ];
}

/** Judged by the default gate, unless there are gates and all of them ask for less. */
async function nobodyCanPass({ provider, consumer }: App): Promise<boolean> {
  if (!provider) return false;
  const { bestAssurance: best } = await describeSources(provider);
  if (!best) return true;
  if (meetsAssurance(best, 'reviewed')) return false;
  const gates = (await consumer?.db.gate.groupBy({ by: 'minAssurance', where: { enabled: true } })) ?? [];
  return gates.length === 0 || gates.some(({ minAssurance }) => minAssurance !== best);
}

/** Never fails: the bots are running, and what is wrong can be mended meanwhile. */
export async function advise(app: App, settings: Settings): Promise<string[]> {
  const { provider, consumer } = app;
  const report = new Report();
  const probe = async (bot: BotKind): Promise<Link[]> => {
    const found = await report.attempt(bot.label, () => probeBot(settings, bot));
    for (const { message } of found?.problems ?? []) report.warn(bot.label, message);
    if (found) checkClock(report, bot.platform, found);
    return found ? [[bot, found.invite]] : [];
  };
  const bots = botsIn(settings).filter(({ side }) => app[side]);
  const [links] = await Promise.all([
    Promise.all(bots.map(probe)).then((each) => each.flat()),
    provider && report.attempt('Provider key', () => checkPublished(settings, provider.domain, provider.key)),
    settings.PUBLIC_URL &&
      import('./doctor/address.js').then(({ checkAddress }) =>
        checkAddress(report, settings, [...new Set(bots.map(({ side }) => side))]),
      ),
    settings.PRIVACY_POLICY_FILE &&
      report.attempt('Privacy policy', async () =>
        (await import('../app/policy/text.js')).policyText(settings),
      ),
  ]);
  const steps = await report.attempt('Next steps', async () => [
    ...(consumer ? await gateSteps(consumer, links) : []),
    provider && !consumer && !(await provider.db.evidence.findFirst()) && inviteStep(links),
    (await nobodyCanPass(app)) && APPOINT,
  ]);
  const problems = report.findings
    .filter(({ status }) => status !== 'ok')
    .map(({ check, message }) => `${check}: ${message}`);
  return steps?.some(Boolean) ? [...problems, `\nNext:\n${numbered(steps)}\n`] : problems;
}
