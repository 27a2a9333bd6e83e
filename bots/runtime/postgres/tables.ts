import type { Prisma } from '../generated/client.js';

/** The named tables and raw SQL. Each side gets a type that leaves out the other's tables. */
export type Tables<Model extends keyof Prisma.TransactionClient> = Pick<
  Prisma.TransactionClient,
  Model | '$queryRaw' | '$executeRaw'
>;

export type Transactional<Tx> = Tx & {
  $transaction<T>(work: (tx: Tx) => Promise<T>, options?: { timeout?: number }): Promise<T>;
};
