import { randomBytes } from 'node:crypto';
import type { z } from 'zod';
import { after } from '../../protocol/time.js';
import type { Draft } from '../runtime/generated/client.js';
import type { Provider, Tx } from './context.js';

/** Whatever waits for a confirmation or a code. It is kept encrypted, and only its id travels in a button. */

export interface DraftKind<T> {
  name: string;
  lifetime: number;
  schema: z.ZodType<T>;
}

export type OpenDraft<T> = Omit<Draft, 'sealed'> & { value: T };

/** Replaces the account's earlier draft of this kind, whose buttons then stop working. */
export async function saveDraft<T>(
  provider: Provider,
  kind: DraftKind<T>,
  account: string,
  value: T,
  { id = randomBytes(16).toString('hex'), tx = provider.db }: { id?: string; tx?: Tx } = {},
): Promise<string> {
  const data = {
    id,
    sealed: provider.vault.seal(JSON.stringify(value), id),
    expiresAt: after(provider.now(), kind.lifetime),
    takenBy: null,
    takenUntil: null,
    declined: null,
  };
  const key = { account, kind: kind.name };
  await tx.draft.upsert({ where: { account_kind: key }, create: { ...key, ...data }, update: data });
  return id;
}

export function openDraft<T>(
  provider: Provider,
  kind: DraftKind<T>,
  { sealed, ...row }: Draft,
): OpenDraft<T> {
  return { ...row, value: kind.schema.parse(JSON.parse(provider.vault.open(sealed, row.id))) };
}

type Which = { id?: string; account?: string };

export async function findDrafts<T>(
  provider: Provider,
  kind: DraftKind<T>,
  which: Which,
  tx: Tx = provider.db,
): Promise<OpenDraft<T>[]> {
  const where = { ...which, kind: kind.name, expiresAt: { gt: provider.now() } };
  const rows = await tx.draft.findMany({ where, orderBy: { expiresAt: 'asc' }, take: 10 });
  return rows.map((row) => openDraft(provider, kind, row));
}

/** Uses a draft up. Of two presses at once, one gets it. */
export async function takeDraft<T>(
  provider: Provider,
  kind: DraftKind<T>,
  which: Which & { id: string },
  tx: Tx = provider.db,
): Promise<OpenDraft<T> | undefined> {
  const [draft] = await findDrafts(provider, kind, which, tx);
  return draft && (await tx.draft.deleteMany({ where: { id: draft.id } })).count > 0 ? draft : undefined;
}

/** Changes a draft while nobody else can. Undefined if it is gone, or if `change` gives nothing. */
export function changeDraft<T>(
  provider: Provider,
  kind: DraftKind<T>,
  id: string,
  change: (draft: OpenDraft<T>, tx: Tx) => T | undefined | Promise<T | undefined>,
): Promise<OpenDraft<T> | undefined> {
  return provider.db.$transaction(async (tx) => {
    await tx.$executeRaw`SELECT FROM provider.drafts WHERE id = ${id} FOR UPDATE`;
    const [draft] = await findDrafts(provider, kind, { id }, tx);
    const value = draft && (await change(draft, tx));
    if (!draft || value === undefined) return undefined;
    await tx.draft.update({
      where: { id },
      data: { sealed: provider.vault.seal(JSON.stringify(value), id) },
    });
    return { ...draft, value };
  });
}
