import { z } from 'zod';
import { refuse } from '../../protocol/credentials/errors.js';
import { STATUS_TYPE } from '../../protocol/credentials/types.js';
import { verifyCredential } from '../../protocol/credentials/verify.js';
import {
  type Entry,
  findEntry,
  list,
  MAX_LISTED,
  type RegistryDb,
  register,
  requireEntry,
  revoke,
} from '../exchange/registry.js';
import { text, time, token } from './fields.js';
import { badRequest, type Route, route } from './route.js';

const entrySchema = z.object({
  credential_id: z.string(),
  issuer_did: z.string(),
  subject_did: z.string(),
  status: z.enum(['active', 'revoked']),
  issued_at: time,
  revoked_at: time.optional(),
  revocation_reason: z.string().optional(),
});
const pageSchema = z.object({
  page_size: z.coerce.number().int().min(1).max(MAX_LISTED).default(MAX_LISTED),
  page_token: z.string().optional().describe('The next_page_token of the page before.'),
});
const entriesSchema = z.object({
  credentials: z.array(entrySchema),
  next_page_token: z.string().optional().describe('Present when there are more.'),
});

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

async function page(
  db: RegistryDb,
  by: 'issuer' | 'subject',
  did: string,
  { page_size, page_token = '' }: z.output<typeof pageSchema>,
): Promise<z.input<typeof entriesSchema>> {
  const after = Buffer.from(page_token, 'base64url').toString();
  if (page_token && (await findEntry(db, after))?.[by] !== did)
    badRequest('page_token is not from this list. Start again without it.');
  const entries = await list(db, { [by]: did }, { after, limit: page_size + 1 });
  const last = entries.length > page_size ? entries[page_size - 1] : undefined;
  return {
    credentials: entries.slice(0, page_size).map(entryFields),
    next_page_token: last && Buffer.from(last.id).toString('base64url'),
  };
}

export const registryRoutes: Route[] = [
  route('POST /v1/credentials/register', {
    name: 'RegisterCredential',
    summary: 'Verify a credential that a did:key issued elsewhere, and register it',
    request: z.object({ credential_token: token }),
    response: entrySchema,
    async handle({ credential_token }, { db, now }) {
      // It takes no key, with which a caller could sign in any issuer's name.
      const credential = await verifyCredential(credential_token, { now: now() });
      if (credential.status?.type !== STATUS_TYPE)
        refuse('status_unsupported', `Only a credential whose status is a ${STATUS_TYPE} can be registered.`);
      return entryFields(await register(db, credential, now(), { scoped: true }));
    },
  }),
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
    request: pageSchema.extend({ issuer_did: text }),
    response: entriesSchema,
    handle: (input, { db }) => page(db, 'issuer', input.issuer_did, input),
  }),
  route('GET /v1/credentials/subject/{subject_did}', {
    name: 'ListCredentialsBySubject',
    summary: 'List the credentials about a subject, newest first',
    request: pageSchema.extend({ subject_did: text }),
    response: entriesSchema,
    handle: (input, { db }) => page(db, 'subject', input.subject_did, input),
  }),
];
