import type { Prisma } from '../runtime/generated/client.js';
import type { Tx } from './context.js';

/** Members whom the platform still has to be told about, or who are admitted or waiting. */
export const BUSY_SEAT: Prisma.SeatWhereInput = { OR: [{ admittedUntil: { not: null } }, { kept: true }] };

/** An erased member's row lasts only while a gate still has something to do about them. */
export async function dropErased(db: Tx): Promise<void> {
  await db.member.deleteMany({ where: { erased: true, seats: { none: BUSY_SEAT } } });
}
