import { PrismaPg } from '@prisma/adapter-pg';
import { Turns } from '../jobs/turns.js';

/**
 * Prisma sends the parts of a large insert, and the relations of one read, all at once. In a transaction they
 * share a connection, and pg wants each query to wait for the one before.
 */
export class Adapter extends PrismaPg {
  override async connect(): ReturnType<PrismaPg['connect']> {
    const adapter = await super.connect();
    const start = adapter.startTransaction.bind(adapter);
    adapter.startTransaction = async (isolation) => {
      const tx = await start(isolation);
      const [query, execute, turns] = [tx.queryRaw.bind(tx), tx.executeRaw.bind(tx), new Turns()];
      tx.queryRaw = (statement) => turns.take('', () => query(statement));
      tx.executeRaw = (statement) => turns.take('', () => execute(statement));
      return tx;
    };
    return adapter;
  }
}
