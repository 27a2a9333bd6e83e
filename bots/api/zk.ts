import { z } from 'zod';
import { Refusal } from '../../protocol/errors.js';
import {
  type Attributes,
  createZkPresentation,
  generateBbsKeyPair,
  issueZkCredential,
  verifyZkPresentation,
  zkCredentialSchema,
  zkPresentationSchema,
} from '../../protocol/zk/index.js';
import { findEntry } from '../exchange/registry.js';
import { challengeSchema, newNonce, spendNonce } from './challenges.js';
import type { Api } from './context.js';
import { issuedSchema, partiesSchema, registerIssued, signCredential } from './credentials.js';
import { invalid, verdictFields } from './errors.js';
import { bytes, struct, text, time } from './fields.js';
import { badRequest, type Route, route } from './route.js';
import {
  disclosedFields,
  disclosedSchema,
  OWN_ATTRIBUTES,
  ownAttributes,
  predicateField,
  scalar,
} from './zk-fields.js';

/** Every proof is bound to a domain, so this stands for none. */
const NO_DOMAIN = 'ofage:no-domain';

const bbsKey = bytes.transform((key) => key.toString('base64'));
const credentialSchema = zkCredentialSchema.extend({ credential_token: z.string().optional() });
const presentationSchema = zkPresentationSchema.extend({ challenge: text, domain: text });

const verifySchema = z.strictObject({
  presentation: struct,
  bbs_public_key: bbsKey,
  challenge: text.optional(),
  domain: text.optional(),
  predicates: z.array(predicateField).optional().describe('If given, exactly these must have been proved.'),
});
const verifiedSchema = disclosedSchema.partial().extend({ ...verdictFields, verified_at: time.optional() });

/** Each can be checked only if the holder revealed what it needs. Returns those that could not. */
async function checkLife(api: Api, { expires_at, credential_id }: Attributes): Promise<string[]> {
  if (expires_at !== undefined && !(api.now() < new Date(String(expires_at))))
    throw new Refusal('expired', 'The credential has expired. Ask for a new one.');
  const entry = await findEntry(api.db, String(credential_id ?? ''));
  if (entry?.status === 'revoked')
    throw new Refusal('revoked', 'The credential is revoked. Ask for a new one.');
  return [...(expires_at === undefined ? ['expiry'] : []), ...(entry ? [] : ['revocation'])];
}

async function verify(
  input: z.output<typeof verifySchema>,
  api: Api,
): Promise<z.input<typeof verifiedSchema>> {
  const { data } = presentationSchema.safeParse(input.presentation);
  if (!data) throw new Refusal('malformed', 'This is not a presentation from POST /v1/zkp/presentations.');
  const { challenge, domain, ...presentation } = data;
  const binding = { challenge: input.challenge ?? challenge, domain: input.domain ?? domain };
  const verified = await verifyZkPresentation({
    presentation,
    publicKey: input.bbs_public_key,
    predicates: input.predicates,
    ...binding,
  });
  const notGiven = (['challenge', 'domain'] as const).filter((name) => input[name] === undefined);
  const unchecked = [...notGiven, ...(await checkLife(api, verified.revealed))];
  await spendNonce(api, binding.challenge);
  return { valid: true, unchecked, ...disclosedFields(verified) };
}

export const zkRoutes: Route[] = [
  route('POST /v1/zkp/bbs-keys', {
    name: 'GenerateBBSKeyPair',
    summary: 'Make a BBS+ key pair (experimental)',
    request: z.object({}),
    response: z.object({ public_key: z.string(), private_key: z.string() }),
    async handle() {
      const { publicKey, privateKey } = await generateBbsKeyPair();
      return { public_key: publicKey, private_key: privateKey };
    },
  }),
  route('POST /v1/zkp/credentials', {
    name: 'IssueZKCredential',
    summary: 'Sign claims with BBS+ and as a token, and register them (experimental)',
    request: partiesSchema.extend({
      bbs_private_key: bbsKey,
      credential_type: text,
      claims: z.record(z.string(), scalar),
    }),
    response: issuedSchema.extend({ zk_credential: credentialSchema }),
    async handle({ bbs_private_key, credential_type, claims, ...parties }, api) {
      const taken = OWN_ATTRIBUTES.find((name) => name in claims);
      if (taken) badRequest(`The claim "${taken}" is added for you. Leave it out.`);
      const credential = await signCredential(parties, {
        type: credential_type,
        subject: claims,
        now: api.now(),
      });
      const attributes = { ...claims, ...ownAttributes(credential) };
      const signed = await issueZkCredential({ privateKey: bbs_private_key, attributes });
      const zk_credential = { ...signed, credential_token: credential.text };
      return { ...(await registerIssued(api, credential)), zk_credential };
    },
  }),
  route('POST /v1/zkp/presentations', {
    name: 'CreateZKPresentation',
    summary: 'Reveal some attributes and prove predicates about others (experimental)',
    request: z.object({
      zk_credential: credentialSchema,
      revealed_attributes: z.array(text).default([]),
      predicates: z.array(predicateField).default([]),
      challenge: text,
      domain: z.string().optional(),
    }),
    response: disclosedSchema.extend({
      presentation: presentationSchema,
      presentation_token: z.string().describe("The presentation's JSON, in base64url."),
    }),
    async handle({ zk_credential, revealed_attributes: reveal, predicates, challenge, domain }) {
      const { credential_token: _, ...credential } = zk_credential;
      const binding = { challenge, domain: domain || NO_DOMAIN };
      const proved = await createZkPresentation({ credential, reveal, predicates, ...binding });
      const presentation = { ...proved, ...binding };
      const presentation_token = Buffer.from(JSON.stringify(presentation)).toString('base64url');
      return { presentation, presentation_token, ...disclosedFields(proved) };
    },
  }),
  route('POST /v1/zkp/presentations/verify', {
    name: 'VerifyZKPresentation',
    summary: 'Verify a zero-knowledge presentation (experimental)',
    request: verifySchema,
    response: verifiedSchema,
    handle: async (input, api) => ({
      ...(await verify(input, api).catch(invalid)),
      verified_at: api.now().toISOString(),
    }),
  }),
  route('POST /v1/zkp/nonce', {
    name: 'GenerateNonce',
    summary: 'Get a nonce that lasts five minutes and works once',
    request: z.object({}),
    response: challengeSchema,
    handle: (_, api) => newNonce(api),
  }),
];
