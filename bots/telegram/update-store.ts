import type { Party } from '../../protocol/txt-record.js';
import { Prisma } from '../runtime/generated/client.js';
import { enqueue, RetryLater } from '../runtime/jobs/jobs.js';
import type { Tables, Transactional } from '../runtime/postgres/tables.js';
import type { Vault } from '../runtime/secrets/vault.js';
import { type Update, updateSchema } from './update-schema.js';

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

  async queue(update: Update, chatId: number): Promise<void> {
    const id = this.idOf(update);
    const lane = this.vault.marker('lane', String(chatId));
    const sealed = this.vault.seal(JSON.stringify(update), id);
    await this.db.$transaction(async (tx) => {
      const added = await tx.$executeRaw`
        INSERT INTO ${this.table} (id, seq, lane, sealed) VALUES (${id}, ${update.update_id}, ${lane}, ${sealed})
        ON CONFLICT DO NOTHING`;
      if (added > 0) await enqueue(tx, this.task, lane);
    });
  }

  /** Handles a lane's updates, oldest first. */
  async drain(lane: string, handle: (update: Update) => Promise<void>): Promise<void> {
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
      await handle(updateSchema.parse(JSON.parse(this.vault.open(next.sealed, next.id))));
      await db.$executeRaw`UPDATE ${table} SET lane = NULL, sealed = NULL WHERE id = ${next.id}`;
    }
  }

  /** Telegram repeats nothing that is older than a day. */
  async prune(): Promise<void> {
    await this.db.$executeRaw`DELETE FROM ${this.table} WHERE "receivedAt" < now() - interval '25 hours'`;
  }
}
