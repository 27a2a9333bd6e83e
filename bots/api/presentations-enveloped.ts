import { z } from 'zod';
import { createChallenge } from '../../protocol/credentials/challenge.js';
import { createPresentation } from '../../protocol/credentials/issue.js';
import { SHORT_NAMES } from '../../protocol/credentials/subjects.js';
import { verdictFields } from './errors.js';
import { base64, checkRevocation, did, struct, text, time, token, verifyCredentials } from './fields.js';
import { readBase64Signer } from './keys.js';
import { exchange } from './route.js';
import { type CredentialVerdict, judgePresentation } from './verdicts.js';

/** The second spelling of the two presentation routes, which answers in `{status, message, data}`. */

const envelope = z.object({ status: z.literal('success'), message: z.string() });

export const createEnveloped = exchange({
  status: 201,
  request: z.object({
    holder_did: did,
    holder_private_key: base64.max(128),
    credentials: z.array(token).min(1),
    audience: text,
    nonce: text.optional().describe('Random by default.'),
    domain: text.optional().describe('Has no effect: `audience` names the verifier.'),
  }),
  response: envelope.extend({
    data: z.object({
      presentation_id: z.string().optional(),
      presentation: z.string(),
      holder: z.string(),
      audience: z.string(),
      credentials_count: z.int(),
      created_at: time.optional(),
    }),
  }),
  async handle({ holder_did, holder_private_key, credentials, audience, nonce }, { now }) {
    const presentation = await createPresentation({
      format: 'paseto',
      holder: readBase64Signer(holder_did, holder_private_key),
      credentials,
      audience,
      nonce: nonce ?? createChallenge(now()).nonce,
      now: now(),
    });
    const data = {
      presentation_id: presentation.id,
      presentation: presentation.text,
      holder: holder_did,
      audience,
      credentials_count: credentials.length,
      created_at: presentation.issuedAt?.toISOString(),
    };
    return { status: 'success' as const, message: 'The presentation is signed.', data };
  },
});

const resultSchema = z.object({
  ...verdictFields,
  issuer: z.string(),
  subject: z.string().optional(),
  credential_type: z.string().optional(),
  claims: struct,
  revoked: z.boolean(),
  expired: z.boolean(),
});

function resultFields({ credential, ...verdict }: CredentialVerdict): z.input<typeof resultSchema> {
  const { id: _, ...claims } = credential.subject;
  for (const [name, short] of Object.entries(SHORT_NAMES)) claims[short] ??= claims[name];
  return {
    ...verdict,
    issuer: credential.issuer,
    subject: credential.subjectId,
    credential_type: credential.types.find((type) => type !== 'VerifiableCredential'),
    claims: verdict.valid ? claims : {},
    revoked: !verdict.valid && verdict.code === 'revoked',
    expired: !verdict.valid && verdict.code === 'expired',
  };
}

export const verifyEnveloped = exchange({
  request: z.strictObject({
    presentation: token,
    audience: text,
    nonce: text.optional(),
    verify_credentials: verifyCredentials,
    check_revocation: checkRevocation,
  }),
  response: envelope.extend({
    data: z.object({
      ...verdictFields,
      holder: z.string().optional(),
      audience: z.string().optional(),
      nonce_valid: z.boolean().optional(),
      credentials: z.array(resultSchema),
      created_at: time.optional(),
      expected_audience: z.string().optional(),
      actual_audience: z.string().optional(),
    }),
  }),
  async handle({ presentation: sent, audience, nonce, check_revocation }, api) {
    const { presentation, results, ...verdict } = await judgePresentation(api, sent, {
      audience,
      nonce,
      needsStatus: check_revocation,
    });
    const details = verdict.valid
      ? {
          holder: presentation.holder,
          audience,
          nonce_valid: nonce === undefined ? undefined : true,
          created_at: presentation.issuedAt?.toISOString(),
        }
      : {
          nonce_valid: verdict.code.startsWith('nonce_') ? false : undefined,
          ...(verdict.code === 'audience_mismatch' && {
            expected_audience: audience,
            actual_audience: presentation.audiences[0],
          }),
        };
    return {
      status: 'success' as const,
      message: `The presentation is ${verdict.valid ? 'valid' : 'not valid'}.`,
      data: { ...verdict, ...details, credentials: results.map(resultFields) },
    };
  },
});
