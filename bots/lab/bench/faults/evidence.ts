import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { decodeToken } from '../../../../protocol/token.js';
import { RESPONSES } from '../../../../protocol/verify.js';
import type { Answer, Evidence, Ledger } from './checks.js';
import type { Fleet } from './fleet.js';
import { BIN } from './replica.js';

export async function readLedger(fleet: Fleet): Promise<Ledger> {
  // The consumer first, so that no verdict is read without the consent that came before it.
  const entries = await fleet.query<{ account: string; yes: boolean; token: string }>(
    'consumer',
    `SELECT account, kind = 'admitted' AS yes, details->'proof'->>'token' AS token
     FROM consumer.audit_entries LEFT JOIN consumer.members ON id = member
     WHERE kind IN ('admitted', 'answered')`,
  );
  const seats = await fleet.query<{ account: string }>(
    'consumer',
    `SELECT account FROM consumer.seats JOIN consumer.members m ON m.id = "memberId"
     WHERE "admittedUntil" IS NOT NULL`,
  );
  const consents = await fleet.query<Answer>(
    'provider',
    `SELECT id AS request, account, answer AS yes FROM provider.requests WHERE state = 'shared'`,
  );
  const verdicts = entries.map(({ token, ...entry }) => ({
    ...entry,
    request: token ? decodeToken(token, RESPONSES).requestId : 'no proof',
  }));
  return { consents, verdicts, admitted: seats.map(({ account }) => account) };
}

/** While an answer is still on offer, it could yet be settled a second time. */
export async function isInboxEmpty(fleet: Fleet): Promise<boolean> {
  return (await fleet.query('provider', 'SELECT FROM provider.inbox LIMIT 1')).length === 0;
}

async function verifyAudit({ replicas }: Fleet, atLeast: number): Promise<boolean> {
  const env = replicas.find(({ side }) => side === 'consumer')?.env ?? {};
  const options = { env, cwd: env.DATA_DIR, timeout: 120_000 };
  return promisify(execFile)(process.execPath, [BIN, 'audit', 'verify', '--json'], options).then(
    ({ stdout }) => JSON.parse(stdout).entries >= atLeast,
    () => false,
  );
}

function secretsOf({ replicas, postgres }: Fleet): Evidence['secrets'] {
  const settings = replicas.flatMap(({ env }) => Object.entries(env));
  const secret = (entry: [string, string | undefined]): entry is [string, string] =>
    /_TOKEN$|_KEY/.test(entry[0]) && entry[1] !== undefined;
  return [...settings.filter(secret), ['DATABASE_URL', new URL(postgres.url).password]];
}

async function dumpConsumer(fleet: Fleet): Promise<string> {
  const tables = await fleet.query<{ name: string }>(
    'consumer',
    `SELECT format('%I.%I', schemaname, tablename) AS name FROM pg_tables
     WHERE schemaname IN ('consumer', 'graphile_worker')`,
  );
  const rows = tables.map(({ name }) => `SELECT t::text FROM ${name} t`).join(' UNION ALL ');
  return JSON.stringify(await fleet.query('consumer', rows));
}

export async function gatherEvidence(fleet: Fleet): Promise<Omit<Evidence, 'stories' | 'fired'>> {
  const ledger = await readLedger(fleet);
  return {
    ...ledger,
    breaches: fleet.scene.violations.map(({ code, community, detail }) => ({
      code,
      detail: `${community}: ${detail}`,
    })),
    stored: await dumpConsumer(fleet),
    auditValid: await verifyAudit(fleet, ledger.verdicts.length),
    processes: fleet.replicas.map(({ name, output, crashes }) => ({ name, output, crashes })),
    secrets: secretsOf(fleet),
  };
}
