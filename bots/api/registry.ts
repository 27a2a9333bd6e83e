import { z } from 'zod';
import { type Entry, list, requireEntry, revoke } from '../exchange/registry.js';
import { text, time } from './fields.js';
import { type Route, route } from './route.js';

const entrySchema = z.object({
  credential_id: z.string(),
  issuer_did: z.string(),
  subject_did: z.string(),
  status: z.enum(['active', 'revoked']),
  issued_at: time,
  revoked_at: time.optional(),
  revocation_reason: z.string().optional(),
});
const entriesSchema = z.object({ credentials: z.array(entrySchema) });

function entryFields(entry: Entry): z.input<typeof entrySchema> {
  return {
    credential_id: entry.id,
    issuer_did: entry.issuer,
    subject_did: entry.subject,
    status: entry.status,
    issued_at: entry.issuedAt.toISOString(),
    revoked_at: entry.revokedAt?.toISOString(),
    revocation_reason: entry.reason ?? undefined,
  };
}

export const registryRoutes: Route[] = [
  route('POST /v1/credentials/{credential_id}/revoke', {
    name: 'RevokeCredential',
    summary: 'Revoke a registered credential, for good',
    request: z.object({ credential_id: text, reason: z.string().max(1000).default('') }),
    response: z.object({ success: z.boolean(), revoked_at: time.optional() }),
    async handle({ credential_id, reason }, { db, now }) {
      const { revokedAt } = await revoke(db, credential_id, reason, now());
      return { success: true, revoked_at: revokedAt?.toISOString() };
    },
  }),
  route('GET /v1/credentials/{credential_id}/status', {
    name: 'CheckRevocationStatus',
    summary: 'Say whether a credential is active or revoked',
    request: z.object({ credential_id: text }),
    response: entrySchema,
    handle: async ({ credential_id }, { db }) => entryFields(await requireEntry(db, credential_id)),
  }),
  route('GET /v1/credentials/issuer/{issuer_did}', {
    name: 'ListCredentialsByIssuer',
    summary: "List an issuer's credentials, newest first",
    request: z.object({ issuer_did: text }),
    response: entriesSchema,
    handle: async ({ issuer_did }, { db }) => ({
      credentials: (await list(db, { issuer: issuer_did })).map(entryFields),
    }),
  }),
  route('GET /v1/credentials/subject/{subject_did}', {
    name: 'ListCredentialsBySubject',
    summary: 'List the credentials about a subject, newest first',
    request: z.object({ subject_did: text }),
    response: entriesSchema,
    handle: async ({ subject_did }, { db }) => ({
      credentials: (await list(db, { subject: subject_did })).map(entryFields),
    }),
  }),
];
