import { Refusal } from '../../../protocol/errors.js';
import type { Party } from '../../../protocol/txt-record.js';
import { type Platform, platformOf } from '../../chat/chat.js';
import { renderPlain } from '../../chat/messages/render.js';
import { say } from '../../chat/messages/say.js';
import { doorOf } from '../../consumer/gates/terms.js';
import type { Probe } from '../../consumer/platform.js';
import { describeUnchecked } from '../../provider/consent/standing.js';
import { DISPUTE_DAYS, recentDisputes } from '../../provider/records/disputes.js';
import type { IssuerList } from '../../provider/sources/age-app/list.js';
import type { Copy } from '../../provider/sources/yivi/download.js';
import { foreseeEndings } from '../../provider/trust/apply.js';
import { PrismaClient } from '../../runtime/generated/client.js';
import { createLog } from '../../runtime/log.js';
import { Adapter } from '../../runtime/postgres/adapter.js';
import { allowedConnections, budgetFor } from '../../runtime/postgres/budget.js';
import { connect } from '../../runtime/postgres/connect.js';
import { createPool, reachServer } from '../../runtime/postgres/database.js';
import { checkFitness } from '../../runtime/postgres/fitness.js';
import { lacksCluster } from '../../runtime/postgres/installation.js';
import { pendingMigrations } from '../../runtime/postgres/migrate.js';
import { DATA_KEY_SETTING, findSecret, generateDataKey } from '../../runtime/secrets/secrets.js';
import { openVault } from '../../runtime/secrets/vault.js';
import type { Settings } from '../../runtime/settings/settings.js';
import { compareWithLastList } from './age-apps.js';
import { checkBackups } from './backups.js';
import { checkInstallation, checkKeys } from './installation.js';
import { checkPassing, nameGate, openGates } from './passing.js';
import type { Report } from './report.js';

export type Probes = Partial<Record<Platform, Probe>>;

/** What outside lists serve now, to compare with what is stored. */
export interface Served {
  issuerList?: IssuerList;
  yivi?: Copy;
}

async function checkGates(report: Report, db: PrismaClient, probes: Probes): Promise<void> {
  const gates = await openGates(db);
  if (gates.length === 0)
    report.warn('Gates', 'There are none yet. Invite the bots, and run /gate setup in the community.');
  for (const gate of gates) {
    const { ref } = gate.community;
    const probe = probes[platformOf(ref)];
    const inspect = async (): Promise<void> => {
      if (!probe)
        throw new Refusal(
          'gate_unserved',
          `No working consumer bot serves it. Set ${platformOf(ref).toUpperCase()}_CONSUMER_TOKEN.`,
        );
      const fault = await probe.inspect(doorOf(gate));
      if (fault) throw new Refusal('gate_fault', `The bot says: ${renderPlain(say(fault), 'en', 500)}`);
    };
    await report.attempt(nameGate(gate), inspect, () => 'The bot has the permissions that it needs.');
  }
}

async function checkRestore(
  report: Report,
  settings: Settings,
  db: PrismaClient,
  sides: Party[],
): Promise<void> {
  const unchecked = sides.includes('provider') && (await describeUnchecked(db, new Date()));
  if (unchecked) report.warn('Restore', unchecked);
  if (!sides.includes('consumer')) return;
  const provider = { in: settings.TRUSTED_PROVIDERS, notIn: settings.LEGACY_PROVIDERS };
  for (const check of await db.basisCheck.findMany({ where: { provider, after: { not: null } } }))
    report.warn(
      'Restore',
      `Admissions have yet to be checked with ${check.provider}, so withdrawn ones may still count. \`ofage start\` does that. If this lasts, see its log: the provider may need an upgrade.`,
    );
}

async function checkContents(
  report: Report,
  settings: Settings,
  url: string,
  sides: Party[],
  probes: Probes,
  { issuerList, yivi }: Served,
): Promise<void> {
  const pool = createPool(url, 2, createLog('silent'));
  const db = new PrismaClient({ adapter: new Adapter(pool), errorFormat: 'minimal' });
  try {
    for (const side of sides) {
      if (!(await checkKeys(report, settings, db, side))) continue;
      const name = DATA_KEY_SETTING[side];
      // A side that has yet to run may have no key.
      const keys = findSecret(settings, name) ?? [Buffer.from(generateDataKey(), 'base64')];
      const readOnly = {
        findMany: () => (side === 'consumer' ? db.consumerDataKey.findMany() : db.providerDataKey.findMany()),
        createMany: async () => {},
      };
      const vault = await report.attempt(
        name,
        () => openVault(readOnly, keys, name),
        () => 'It opens what is stored.',
      );
      if (side === 'provider' && vault)
        await report.attempt('Trust', async () => {
          const warning = await foreseeEndings({ db, settings, vault, now: () => new Date() });
          if (warning) report.warn('Trust', warning);
          else report.ok('Trust', 'No admission has lost the source that it rests on.');
        });
    }
    if (issuerList) await compareWithLastList(report, settings, db, issuerList);
    if (yivi) await (await import('./yivi.js')).compareWithLastScheme(report, db, yivi);
    await report.attempt('Gates', () => checkPassing(report, settings, sides, db));
    await checkRestore(report, settings, db, sides);
    await report.attempt('Backups', () => checkBackups(report, settings, db));
    const disputes = sides.includes('provider') ? await recentDisputes(db, new Date()) : [];
    if (disputes.length > 0)
      report.warn(
        'Reviews',
        `${disputes.length} disagreed with another source in the last ${DISPUTE_DAYS} days. \`ofage reviewer list\` shows them.`,
      );
    if (sides.includes('consumer')) await report.attempt('Gates', () => checkGates(report, db, probes));
  } finally {
    await db.$disconnect();
    await pool.end();
  }
}

async function checkConnections(settings: Settings, url: string): Promise<string> {
  const client = await connect(url);
  const allowed = await allowedConnections(client).finally(() => client.end());
  const { total, excess } = budgetFor(settings, allowed);
  if (excess) throw new Refusal('database_connections', excess);
  return `Each process opens up to ${total}, and the database allows ${allowed}.`;
}

/** Changes nothing in the database, and applies no migration. */
export async function checkDatabase(
  report: Report,
  settings: Settings,
  sides: Party[],
  probes: Probes,
  served: Served = {},
): Promise<void> {
  if (lacksCluster(settings)) return void (await checkInstallation(report, settings, sides));
  const server = await report.attempt('Database', () => reachServer(settings));
  if (!server) return;
  try {
    const where = settings.DATABASE_URL
      ? 'DATABASE_URL works.'
      : `The embedded Postgres runs in ${settings.DATA_DIR}.`;
    const tryOut = async (): Promise<boolean> => {
      const client = await connect(server.url);
      await checkFitness(client).finally(() => client.end());
      return true;
    };
    if (!(await report.attempt('Database', tryOut, () => where))) return;
    await report.attempt('Connections', () => checkConnections(settings, server.url), String);
    const pending = await report.attempt('Migrations', () => pendingMigrations(server.url));
    if (!(await checkInstallation(report, settings, sides, server.url))) return;
    if (pending?.length)
      report.warn(
        'Migrations',
        `${pending.length} not applied yet. \`ofage start\` applies them; then run this again to check the gates.`,
      );
    if (pending?.length !== 0) return;
    report.ok('Migrations', 'All are applied.');
    await checkContents(report, settings, server.url, sides, probes, served);
  } finally {
    await server.stop();
  }
}
