import { randomUUID, sign, verify } from 'node:crypto';
import type pg from 'pg';
import { generateKey } from '../../../protocol/keys.js';
import { inParallel } from './measure.js';
import { WIDTH } from './rig.js';

/**
 * The baseline: a flow's commits and signatures and nothing else. It writes the same rows to the same
 * tables, one prepared statement for each commit, with no reads, checks or job runner.
 */

const TOKEN = 'x'.repeat(760);
const JOB = "graphile_worker.add_job('bare', json_build_object('id', $1::uuid))";

const COMMITS = {
  seat: `WITH member AS (
      INSERT INTO consumer.members (id, salt, "communityId", account, locale, "seenAt") VALUES ($1::uuid, '', $2, $1::uuid, 'en', now()))
    INSERT INTO consumer.seats (id, "gateId", "memberId", "replyTo", "replyUntil") VALUES ($1, $2, $1, repeat('x', 200), now())`,
  request: `INSERT INTO consumer.requests (id, "seatId", provider, token, "openKey", "expiresAt") VALUES ($1, $1, '', $2, '', now())`,
  rates: `INSERT INTO provider.counters AS c SELECT unnest(ARRAY[$1, 'community', 'consumer', $1 || ' ']), 1, now()
    ON CONFLICT (id) DO UPDATE SET count = c.count + 1`,
  accept: `WITH age AS (INSERT INTO provider.asked_ages VALUES ($1::uuid, '{"18": 0}', now())), request AS (
      INSERT INTO provider.requests (id, consumer, account, community, "minAge", token, state, "cardAt", "createdAt", "expiresAt", "keepUntil")
      VALUES ($1, '', $1, '', 18, $2, 'open', now(), now(), now(), now()))
    SELECT FROM ${JOB}`,
  consent: `WITH shared AS (UPDATE provider.requests SET state = 'shared', "keepUntil" = now() WHERE id = $1)
    INSERT INTO provider.inbox VALUES ($1, '', $2, now(), now())`,
  verdict: `WITH closed AS (UPDATE consumer.requests SET "openKey" = NULL WHERE id = $1),
      admitted AS (UPDATE consumer.seats SET "admittedUntil" = now(), basis = $1, pending = true, "dueAt" = now() WHERE id = $1),
      head AS (UPDATE consumer.communities SET "auditSeq" = "auditSeq" + 1 RETURNING id, "auditSeq"),
      entry AS (INSERT INTO consumer.audit_entries SELECT id, "auditSeq", now(), 'admitted', $1, to_jsonb($2::text), $1, $1, $1 FROM head)
    SELECT FROM ${JOB}`,
  claim: 'UPDATE consumer.seats SET "busyUntil" = now() WHERE id = $1',
  granted:
    'UPDATE consumer.seats SET pending = false, "busyUntil" = NULL, "replyTo" = NULL, "dueAt" = now() WHERE id = $1',
};

export async function bareFlows(pool: pg.Pool): Promise<(count: number) => Promise<void>> {
  const [key, gate] = [generateKey(), randomUUID()];
  await pool.query(
    `WITH community AS (INSERT INTO consumer.communities (id, ref, name, locale) VALUES ($1, '', '', ''))
     INSERT INTO consumer.gates (id, "communityId", role, "roleName", "minAge", "minAssurance", "admissionDays", channel, "newcomersSince")
     VALUES ($1, $1, '', '', 18, '', 1, '', now())`,
    [gate],
  );

  async function flow(): Promise<void> {
    const id = randomUUID();
    const message = Buffer.from(id + TOKEN.slice(0, 400));
    const commit = (name: keyof typeof COMMITS, ...more: string[]): Promise<unknown> =>
      pool.query({ name, text: COMMITS[name], values: [id, ...more] });
    await commit('seat', gate);
    const request = sign(null, message, key.object);
    await commit('request', TOKEN);
    verify(null, message, key.publicKey.object, request);
    await commit('rates');
    await commit('accept', TOKEN);
    const response = sign(null, message, key.object);
    await commit('consent', TOKEN);
    verify(null, message, key.publicKey.object, response);
    sign(null, message, key.object);
    await commit('verdict', TOKEN);
    await commit('claim');
    await commit('granted');
  }

  return (count) => inParallel(count, WIDTH, flow);
}
