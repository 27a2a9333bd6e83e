import { z } from 'zod';
import type { Credential, Status } from '../../protocol/credentials/types.js';
import { createOutbound, type Outbound, OutboundError } from '../runtime/http/outbound.js';
import type { Log } from '../runtime/log.js';
import type { Settings } from '../runtime/settings/settings.js';
import { scopedId } from './registry.js';

/** All that is kept of a credential, to ask later whether it was revoked. */
const referenceSchema = z.object({ id: z.string(), issuer: z.string() });
export type Reference = Pick<Credential, 'id' | 'issuer'>;

export type StatusSource = (credential: Reference) => Promise<Status>;

const replySchema = z.object({ status: z.enum(['active', 'revoked']), issuer_did: z.string().optional() });

export function statusPath(id: string): string {
  return `/v1/credentials/${id}/status`;
}

export async function fetchStatus(
  send: Outbound,
  base: URL | string,
  { id = '', issuer }: Reference,
): Promise<Status> {
  for (const name of [id, scopedId(id, issuer)]) {
    const url = new URL(String(base).replace(/\/*$/, '') + statusPath(encodeURIComponent(name)));
    const { status, json } = await send(url, { timeoutMs: 5000, maxBytes: 16 * 1024 });
    if (status >= 400 && status < 500 && ![401, 403, 429].includes(status)) continue;
    const { data: reply } = replySchema.safeParse(json);
    if (status !== 200 || !reply) throw new OutboundError(`the status source answered with status ${status}`);
    if ((reply.issuer_did ?? issuer) === issuer) return reply.status;
  }
  return 'unknown';
}

/** Asks the address that the operator named for the issuer, or else `registry`. Never one that a credential names. */
export function statusSource(
  settings: Pick<Settings, 'STATUS_ENDPOINTS' | 'ALLOW_PRIVATE_ENDPOINTS' | 'DNS_SERVERS'>,
  registry: StatusSource,
): StatusSource {
  const send = createOutbound(settings);
  return (credential) => {
    const [endpoint] = settings.STATUS_ENDPOINTS?.get(credential.issuer) ?? [];
    return endpoint ? fetchStatus(send, endpoint, credential) : registry(credential);
  };
}

/** Then the source is taken to be down, and left alone for this round. */
const FAILURES_IN_A_ROW = 5;

/** The rows whose credential is now revoked. An outage ends nothing: the next round asks again. */
export async function* revokedAmong<Row extends { credential: string | null }>(
  rows: Row[],
  { statusOf, log }: { statusOf: StatusSource; log: Log },
  signal?: AbortSignal,
): AsyncGenerator<Row> {
  const failures = new Map<string, number>();
  for (const row of rows) {
    const reference = referenceSchema.parse(JSON.parse(row.credential ?? ''));
    const failed = failures.get(reference.issuer) ?? 0;
    if (signal?.aborted) return;
    if (failed >= FAILURES_IN_A_ROW) continue;
    const status = await statusOf(reference).catch(() => undefined);
    failures.set(reference.issuer, status ? 0 : failed + 1);
    if (status === 'revoked') yield row;
    if (!status && failed === 0)
      log.warn(
        { issuer: reference.issuer },
        'a status source gave no answer, so a revocation may be delayed',
      );
  }
}
