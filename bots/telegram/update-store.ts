import { randomUUID } from 'node:crypto';
import { z } from 'zod';
import type { Party } from '../../protocol/txt-record.js';
import { Prisma } from '../runtime/generated/client.js';
import { enqueue } from '../runtime/jobs/jobs.js';
import { RetryLater } from '../runtime/jobs/retry.js';
import { describeError, type Log } from '../runtime/log.js';
import type { Tables, Transactional } from '../runtime/postgres/tables.js';
import type { Vault } from '../runtime/secrets/vault.js';
import { type Outgoing, outgoingSchema } from './send.js';
import { type Update, updateSchema } from './update-schema.js';

/** A reply that Telegram could not take yet, or an update. */
const storedSchema = z.object({ outgoing: outgoingSchema }).or(updateSchema);
export type Stored = z.infer<typeof storedSchema>;

/** How long a row stays claimed by a process that has died. */
const LEASE = Prisma.sql`now() + interval '15 seconds'`;
const RENEW_MS = 5000;

/**
 * Updates wait here, encrypted, between Telegram's confirmation and their job. Each person in a chat has their own
 * lane, so that an admin never waits behind a member. A lane's updates are handled one at a time.
 */
export class UpdateStore {
  readonly task: string;
  private readonly table: Prisma.Sql;

  constructor(
    private readonly db: Transactional<Tables<never>>,
    private readonly vault: Vault,
    side: Party,
    private readonly botId: number,
    private readonly log: Log,
  ) {
    this.task = `${side}.telegram`;
    this.table = Prisma.raw(`${side}.telegram_updates`);
  }

  private idOf({ update_id }: Update): string {
    return `${this.botId}:${update_id}`;
  }

  /** Keeps a row's claim for as long as the work takes. */
  private async holding(id: string, work: () => Promise<void>): Promise<void> {
    const renew = (): Promise<number> =>
      this.db.$executeRaw`
        UPDATE ${this.table} SET "busyUntil" = ${LEASE} WHERE id = ${id} AND "busyUntil" IS NOT NULL`;
    const timer = setInterval(
      () =>
        renew().catch((error) => this.log.warn(describeError(error), 'could not keep a claim on an update')),
      RENEW_MS,
    );
    await work().finally(() => clearInterval(timer));
  }

  /**
   * For an update that only changes our own tables, and so needs no job. Where updates come in `parallel`, a repeat
   * can meet the first, which may yet fail, so it is put off. A poller can only meet the claim of a dead process.
   */
  async applyOnce(update: Update, apply: () => Promise<void>, parallel: boolean): Promise<void> {
    const { db, table } = this;
    const id = this.idOf(update);
    const claimed = await db.$executeRaw`
      INSERT INTO ${table} AS earlier (id, seq, "busyUntil") VALUES (${id}, ${update.update_id}, ${LEASE})
      ON CONFLICT (id) DO UPDATE SET "busyUntil" = ${LEASE}
      WHERE earlier."busyUntil" < now() OR (earlier."busyUntil" IS NOT NULL AND ${!parallel})`;
    if (claimed === 0) {
      if ((await db.$executeRaw`SELECT FROM ${table} WHERE id = ${id} AND "busyUntil" IS NULL`) > 0) return;
      throw new RetryLater(1000);
    }
    await this.holding(id, apply).catch(async (error) => {
      await db.$executeRaw`DELETE FROM ${table} WHERE id = ${id}`;
      throw error;
    });
    await db.$executeRaw`UPDATE ${table} SET "busyUntil" = NULL WHERE id = ${id}`;
  }

  queue(update: Update, chatId: number, senderId = chatId): Promise<void> {
    return this.add(this.idOf(update), update.update_id, String(chatId), update, senderId);
  }

  /** In a lane of its own, so that the chat's commands still run while their replies wait. */
  postpone(outgoing: Outgoing): Promise<void> {
    return this.add(randomUUID(), Date.now(), `${outgoing.chatId} ${outgoing.share}`, { outgoing });
  }

  private async add(id: string, seq: number, chat: string, stored: Stored, senderId?: number): Promise<void> {
    // A chat's lanes share one allowance of the worker's slots.
    const slots = this.vault.marker('lane', chat);
    const lane =
      senderId && String(senderId) !== chat ? this.vault.marker('lane', `${chat} ${senderId}`) : slots;
    const sealed = this.vault.seal(JSON.stringify(stored), id);
    await this.db.$transaction(async (tx) => {
      const added = await tx.$executeRaw`
        INSERT INTO ${this.table} (id, seq, lane, sealed) VALUES (${id}, ${seq}, ${lane}, ${sealed})
        ON CONFLICT DO NOTHING`;
      if (added > 0) await enqueue(tx, this.task, lane, { lane: slots });
    });
  }

  /** Handles a lane's updates, oldest first. One that was overtaken on its way here waits for the one in hand. */
  async drain(lane: string, handle: (stored: Stored) => Promise<void>): Promise<void> {
    const { db, table } = this;
    for (;;) {
      const [next] = await db.$queryRaw<{ id: string; sealed: string | null }[]>`
        WITH waiting AS (SELECT id, seq, "busyUntil" FROM ${table} WHERE lane = ${lane} ORDER BY seq, id FOR UPDATE),
        oldest AS (SELECT id FROM waiting ORDER BY "busyUntil" IS NULL, seq LIMIT 1),
        claimed AS (
          UPDATE ${table} SET "busyUntil" = ${LEASE}
          WHERE id = (SELECT id FROM oldest) AND ("busyUntil" IS NULL OR "busyUntil" < now()) RETURNING sealed)
        SELECT id, (SELECT sealed FROM claimed) FROM oldest`;
      if (!next) return;
      // Another job has the lane. It will get to ours, unless its process has died.
      if (next.sealed === null) throw new RetryLater(1000);
      const stored = storedSchema.parse(JSON.parse(this.vault.open(next.sealed, next.id)));
      await this.holding(next.id, () => handle(stored)).catch(async (error) => {
        await db.$executeRaw`UPDATE ${table} SET "busyUntil" = NULL WHERE id = ${next.id}`;
        throw error;
      });
      await db.$executeRaw`UPDATE ${table} SET lane = NULL, sealed = NULL WHERE id = ${next.id}`;
    }
  }

  /** Telegram repeats nothing that is older than a day. */
  async prune(): Promise<void> {
    await this.db.$executeRaw`DELETE FROM ${this.table} WHERE "receivedAt" < now() - interval '25 hours'`;
  }
}
