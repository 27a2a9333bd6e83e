import { z } from 'zod';
import { type Sanction, sanctionSchema } from './rules/state.js';

/** A revocation's `ban` column: what our ban covers. It is kept there too, since an erasure takes the seat. */

const marked = z.object({ under: sanctionSchema.nullable() });
/** Earlier releases banned for good, and noted the restriction beneath, or an empty text for none. */
const plain = z.object({ allowed: z.array(z.string()), until: z.int() }).nullable();

export const writeBan = (under: Sanction | null): string => JSON.stringify({ under });

export function readBan(stored: string | null): { under: Sanction | null; unmarked: boolean } {
  if (stored === null) return { under: null, unmarked: false };
  const ban = z.union([marked, plain]).parse(JSON.parse(stored || 'null'));
  if (ban && 'under' in ban) return { under: ban.under, unmarked: false };
  return { under: ban && { is: 'restricted', ...ban }, unmarked: true };
}
