import { z } from 'zod';
import { createPresentation } from '../../protocol/credentials/issue.js';
import { challengeSchema, newNonce } from './challenges.js';
import type { Api } from './context.js';
import { invalid, verdictFields } from './errors.js';
import { checkRevocation, did, key, text, time, token, verifyCredentials } from './fields.js';
import { readSigner } from './keys.js';
import { createEnveloped, verifyEnveloped } from './presentations-enveloped.js';
import { type Route, route } from './route.js';
import { judgePresentation } from './verdicts.js';

const MAX_KEYS = 32;

/** A protobuf map, as JSON writes it or as its list of entries. */
const keyMap = z
  .union([z.record(z.string(), key), z.array(z.object({ key: z.string(), value: key }))])
  .transform((map): [string, string][] =>
    Array.isArray(map) ? map.map((entry) => [entry.key, entry.value]) : Object.entries(map),
  )
  .refine((pairs) => pairs.length <= MAX_KEYS, `must hold at most ${MAX_KEYS} keys`);

const verifySchema = z.object({
  presentation_token: token,
  request_id: text.optional().describe("A wallet's answer has it. It is not signed, and has no effect."),
  holder_did: text.optional().describe('If given, it must be the holder.'),
  holder_public_key_base58: key.optional(),
  expected_audience: text.optional(),
  expected_nonce: text.optional(),
  verify_credentials: verifyCredentials,
  check_revocation: checkRevocation,
  issuer_public_keys: keyMap.optional(),
});

const resultSchema = z.object({
  index: z.int(),
  ...verdictFields,
  issuer_did: z.string(),
  subject_did: z.string().optional(),
  types: z.array(z.string()),
});
const verifiedSchema = z.object({
  ...verdictFields,
  holder_did: z.string().optional(),
  audience_did: z.string().optional(),
  nonce: z.string().optional(),
  presentation_id: z.string().optional(),
  created_at: time.optional(),
  expires_at: time.optional(),
  credential_count: z.int().optional(),
  credential_tokens: z.array(z.string()).optional(),
  credential_results: z.array(resultSchema).optional(),
});

async function verify(
  input: z.output<typeof verifySchema>,
  api: Api,
): Promise<z.input<typeof verifiedSchema>> {
  const { presentation, results, ...verdict } = await judgePresentation(api, input.presentation_token, {
    audience: input.expected_audience,
    nonce: input.expected_nonce,
    holder: input.holder_did,
    holderKey: input.holder_public_key_base58,
    issuerKeys: input.issuer_public_keys,
    needsStatus: input.check_revocation,
  });
  const credential_results = results.map(({ credential, ...result }, index) => ({
    index,
    ...result,
    issuer_did: credential.issuer,
    subject_did: credential.subjectId,
    types: credential.types,
  }));
  if (!verdict.valid) return { ...verdict, credential_results };
  return {
    ...verdict,
    holder_did: presentation.holder,
    audience_did: input.expected_audience ?? presentation.audiences[0],
    nonce: presentation.nonce,
    presentation_id: presentation.id,
    created_at: presentation.issuedAt?.toISOString(),
    expires_at: presentation.expiresAt?.toISOString(),
    credential_count: presentation.credentials.length,
    credential_tokens: presentation.credentials.map((credential) => credential.text),
    credential_results,
  };
}

export const presentationRoutes: Route[] = [
  route('POST /v1/presentations', {
    name: 'CreatePresentation',
    summary: 'Sign a presentation for one audience and nonce',
    request: z.object({
      holder_did: did,
      holder_private_key_base58: key,
      credential_tokens: z.array(token).min(1),
      audience_did: text,
      nonce: text,
    }),
    response: z.object({
      presentation_token: z.string(),
      presentation_id: z.string().optional(),
      created_at: time.optional(),
      expires_at: time.optional(),
    }),
    async handle(input, api) {
      const presentation = await createPresentation({
        format: 'paseto',
        holder: readSigner(input.holder_did, input.holder_private_key_base58),
        credentials: input.credential_tokens,
        audience: input.audience_did,
        nonce: input.nonce,
        now: api.now(),
      });
      return {
        presentation_token: presentation.text,
        presentation_id: presentation.id,
        created_at: presentation.issuedAt?.toISOString(),
        expires_at: presentation.expiresAt?.toISOString(),
      };
    },
    alternative: { ...createEnveloped, marks: ['holder_private_key', 'credentials', 'audience'] },
  }),
  route('POST /v1/presentations/verify', {
    name: 'VerifyPresentation',
    summary: 'Verify a presentation and every credential in it',
    // Strict, so that a misspelt expectation is an error and not a skipped check.
    request: verifySchema.strict(),
    response: verifiedSchema,
    handle: (input, api) => verify(input, api).catch(invalid),
    alternative: { ...verifyEnveloped, marks: ['presentation', 'audience'] },
  }),
  route('POST /v1/presentations/challenge', {
    name: 'GenerateChallenge',
    summary: 'Get a nonce that lasts five minutes and works once',
    request: z.object({ verifier_did: z.string().optional().describe('Has no effect.') }),
    response: challengeSchema,
    handle: (_, api) => newNonce(api),
  }),
];
