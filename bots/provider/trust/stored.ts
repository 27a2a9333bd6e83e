import { z } from 'zod';
import type { Provider, Tx } from '../context.js';
import { trustSchema } from './rules.js';

/** The trust in force. It is in the database, so that every replica and command judges alike, whatever its `.env`. */

export const THE_ROW = { id: 'trust' };

const inForceSchema = z.object({ current: trustSchema, widest: trustSchema });
export type InForce = z.infer<typeof inForceSchema>;

/** Until a provider has started, findings count as they were stored. */
export function openTrust({ settings }: Pick<Provider, 'settings'>, row: unknown): InForce {
  if (row) return inForceSchema.parse(row);
  const current = { sources: {}, links: settings.LINK_CARRIES_ASSURANCE };
  return { current, widest: current };
}

export async function readTrust(provider: Pick<Provider, 'settings'>, tx: Tx): Promise<InForce> {
  return openTrust(provider, await tx.trustInForce.findUnique({ where: THE_ROW }));
}
