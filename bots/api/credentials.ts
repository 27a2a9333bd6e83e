import { z } from 'zod';
import { type IssueOptions, issueCredential } from '../../protocol/credentials/issue.js';
import { openCredential } from '../../protocol/credentials/read.js';
import type { Credential } from '../../protocol/credentials/types.js';
import { entryFor, register } from '../exchange/registry.js';
import type { Api } from './context.js';
import { invalid, verdictFields } from './errors.js';
import { checkRevocation, did, key, protoEnum, struct, time, token } from './fields.js';
import { givenKeys, readSigner } from './keys.js';
import { badRequest, type Route, route } from './route.js';
import { CREDENTIAL_TYPES, subjectFields } from './subjects.js';
import { judgeCredential } from './verdicts.js';

export const partiesSchema = z.object({ issuer_did: did, issuer_private_key_base58: key, subject_did: did });
export const issuedSchema = z.object({
  credential_token: z.string(),
  credential_id: z.string(),
  issued_at: time,
  expires_at: time.optional(),
});

export function signCredential(
  parties: z.output<typeof partiesSchema>,
  contents: Pick<IssueOptions, 'type' | 'subject' | 'now'>,
): Promise<Credential> {
  const issuer = readSigner(parties.issuer_did, parties.issuer_private_key_base58);
  return issueCredential({ format: 'paseto', issuer, subjectId: parties.subject_did, ...contents });
}

export async function registerIssued(
  api: Api,
  credential: Credential,
): Promise<z.input<typeof issuedSchema>> {
  const entry = await register(api.db, credential, api.now());
  return {
    credential_token: credential.text,
    credential_id: entry.id,
    issued_at: entry.issuedAt.toISOString(),
    expires_at: credential.expiresAt?.toISOString(),
  };
}

const verifySchema = z.object({
  credential_token: token,
  issuer_public_key_base58: key.optional().describe('Needed when the issuer is not a did:key.'),
  check_revocation: checkRevocation,
});
const verifiedSchema = z.object({
  ...verdictFields,
  issuer_did: z.string().optional(),
  subject_did: z.string().optional(),
  credential_id: z.string().optional(),
  credential_types: z.array(z.string()).optional(),
  issued_at: time.optional(),
  expires_at: time.optional(),
  is_revoked: z.boolean().optional(),
  revocation_reason: z.string().optional(),
  credential_subject: struct.optional(),
});

async function verify(
  input: z.output<typeof verifySchema>,
  api: Api,
): Promise<z.input<typeof verifiedSchema>> {
  const credential = openCredential(input.credential_token).document;
  const keysOf = givenKeys([[credential.issuer, input.issuer_public_key_base58]]);
  const verdict = await judgeCredential(api, credential, keysOf, input.check_revocation);
  // Revocation is the last check, so a revoked credential is a real one. Any other may be forged.
  if (!verdict.valid && verdict.code !== 'revoked') return verdict;
  const entry = verdict.valid ? undefined : await entryFor(api.db, credential);
  return {
    ...verdict,
    issuer_did: credential.issuer,
    subject_did: credential.subjectId,
    credential_id: credential.id,
    credential_types: credential.types,
    issued_at: credential.issuedAt?.toISOString(),
    expires_at: credential.expiresAt?.toISOString(),
    is_revoked: !verdict.valid,
    revocation_reason: entry?.reason ?? undefined,
    credential_subject: credential.subject,
  };
}

export const credentialRoutes: Route[] = [
  route('POST /v1/credentials', {
    name: 'IssueCredential',
    summary: 'Sign a credential and register it',
    request: partiesSchema.extend({
      credential_type: protoEnum('CREDENTIAL_TYPE', ['identity', 'education', 'employment', 'membership']),
      ...subjectFields,
    }),
    response: issuedSchema,
    async handle(input, api) {
      const kind = input.credential_type;
      const subject = input[kind] ?? badRequest(`This credential_type needs its claims in "${kind}".`);
      const type = CREDENTIAL_TYPES[kind];
      return registerIssued(api, await signCredential(input, { type, subject, now: api.now() }));
    },
  }),
  route('POST /v1/credentials/verify', {
    name: 'VerifyCredential',
    summary: 'Verify a credential',
    request: verifySchema,
    response: verifiedSchema,
    handle: (input, api) => verify(input, api).catch(invalid),
  }),
];
