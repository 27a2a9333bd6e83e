import { randomUUID } from 'node:crypto';
import { z } from 'zod';
import type { Party } from '../../protocol/txt-record.js';
import { Prisma } from '../runtime/generated/client.js';
import { enqueue } from '../runtime/jobs/jobs.js';
import { RetryLater } from '../runtime/jobs/retry.js';
import type { Tables, Transactional } from '../runtime/postgres/tables.js';
import type { Vault } from '../runtime/secrets/vault.js';
import { type Outgoing, outgoingSchema } from './send.js';
import { type Update, updateSchema } from './update-schema.js';

/** A reply that Telegram could not take yet, or an update. */
const storedSchema = z.object({ outgoing: outgoingSchema }).or(updateSchema);
export type Stored = z.infer<typeof storedSchema>;

/** Updates wait here, encrypted, between Telegram's confirmation and their job. Each chat has its own lane. */
export class UpdateStore {
  readonly task: string;
  private readonly table: Prisma.Sql;

  constructor(
    private readonly db: Transactional<Tables<never>>,
    private readonly vault: Vault,
    side: Party,
    private readonly botId: number,
  ) {
    this.task = `${side}.telegram`;
    this.table = Prisma.raw(`${side}.telegram_updates`);
  }

  private idOf({ update_id }: Update): string {
    return `${this.botId}:${update_id}`;
  }

  /** For an update that only changes our own tables, and so needs no job. */
  async applyOnce(update: Update, apply: () => Promise<void>): Promise<void> {
    const id = this.idOf(update);
    if ((await this.db.$executeRaw`SELECT FROM ${this.table} WHERE id = ${id}`) > 0) return;
    await apply();
    await this.db
      .$executeRaw`INSERT INTO ${this.table} (id, seq) VALUES (${id}, ${update.update_id}) ON CONFLICT DO NOTHING`;
  }

  queue(update: Update, chatId: number): Promise<void> {
    return this.add(this.idOf(update), update.update_id, String(chatId), update);
  }

  /** In a lane of its own, so that the chat's commands still run while their replies wait. */
  postpone(outgoing: Outgoing): Promise<void> {
    return this.add(randomUUID(), Date.now(), `${outgoing.chatId} ${outgoing.share}`, { outgoing });
  }

  private async add(id: string, seq: number, chat: string, stored: Stored): Promise<void> {
    const lane = this.vault.marker('lane', chat);
    const sealed = this.vault.seal(JSON.stringify(stored), id);
    await this.db.$transaction(async (tx) => {
      const added = await tx.$executeRaw`
        INSERT INTO ${this.table} (id, seq, lane, sealed) VALUES (${id}, ${seq}, ${lane}, ${sealed})
        ON CONFLICT DO NOTHING`;
      if (added > 0) await enqueue(tx, this.task, lane, { lane });
    });
  }

  /** Handles a lane's updates, oldest first. */
  async drain(lane: string, handle: (stored: Stored) => Promise<void>): Promise<void> {
    const { db, table } = this;
    for (;;) {
      const [next] = await db.$queryRaw<{ id: string; sealed: string | null }[]>`
        WITH oldest AS (SELECT id FROM ${table} WHERE lane = ${lane} ORDER BY seq LIMIT 1),
        claimed AS (
          UPDATE ${table} SET "busyUntil" = now() + interval '15 seconds'
          WHERE id = (SELECT id FROM oldest) AND ("busyUntil" IS NULL OR "busyUntil" < now()) RETURNING sealed)
        SELECT id, (SELECT sealed FROM claimed) FROM oldest`;
      if (!next) return;
      // Another job has the lane. It will get to ours, unless its process has died.
      if (next.sealed === null) throw new RetryLater(1000);
      await handle(storedSchema.parse(JSON.parse(this.vault.open(next.sealed, next.id)))).catch(
        async (error) => {
          await db.$executeRaw`UPDATE ${table} SET "busyUntil" = NULL WHERE id = ${next.id}`;
          throw error;
        },
      );
      await db.$executeRaw`UPDATE ${table} SET lane = NULL, sealed = NULL WHERE id = ${next.id}`;
    }
  }

  /** Telegram repeats nothing that is older than a day. */
  async prune(): Promise<void> {
    await this.db.$executeRaw`DELETE FROM ${this.table} WHERE "receivedAt" < now() - interval '25 hours'`;
  }
}
