import { verify } from 'node:crypto';
import { answerBoundRequest, type BoundRequest, createBoundRequest } from '../../../protocol/bound.js';
import { createKeyResolver } from '../../../protocol/key-resolver.js';
import { generateKey, type SigningKey } from '../../../protocol/keys.js';
import { canonicalJson } from '../../../protocol/signature.js';
import { encodeToken } from '../../../protocol/token.js';
import { formatKeyRecord } from '../../../protocol/txt-record.js';
import { checkResponse, decodeResponse, verifyResponse } from '../../../protocol/verify.js';
import { CONSUMER, PROVIDER } from '../sandbox/world.js';
import { inTurns } from './measure.js';

const RESPONSES = 3000;

export function sampleRequest(account: string, key: SigningKey, now: Date): BoundRequest {
  const community = { id: 'discord:310000000000000001', name: 'Night Owls' };
  const question = {
    consumerDomain: CONSUMER,
    providerDomain: PROVIDER,
    account,
    community,
    locale: 'en-US',
  };
  return createBoundRequest(
    { ...question, minAge: 18, minAssurance: 'reviewed', admissionDays: 365 },
    { key, now },
  );
}

export async function benchVerify(): Promise<Record<string, number>> {
  const [key, now] = [generateKey(), new Date()];
  const cases = Array.from({ length: RESPONSES }, (_, index) => {
    const request = sampleRequest(`discord:${310_000_000_000_000 + index}000`, key, now);
    const response = answerBoundRequest(request, { answer: true, assurance: 'reviewed', key, now });
    const { signature, ...signed } = response;
    const bare = {
      message: Buffer.from(canonicalJson(signed)),
      signature: Buffer.from(signature, 'base64url'),
    };
    return { request, requestToken: encodeToken(request), token: encodeToken(response), ...bare };
  });
  const options = {
    trusted: [PROVIDER],
    keys: createKeyResolver({ lookup: async () => [formatKeyRecord(key.publicKey)] }),
    now,
  };

  const bare = (): void => {
    for (const { message, signature } of cases)
      if (!verify(null, message, key.publicKey.object, signature)) throw new Error('Bare verify failed.');
  };
  const response = await inTurns(7, bare, async () => {
    for (const { token, request } of cases) await checkResponse(decodeResponse(token), request, options);
  });
  const both = await inTurns(5, bare, async () => {
    for (const { token, requestToken } of cases)
      if (!(await verifyResponse(token, requestToken, options)).valid) throw new Error('Verify failed.');
  });
  return {
    verifyRatio: response.aOverB,
    verifyBothTokensRatio: both.aOverB,
    bareVerifyMicroseconds: (response.aMs * 1000) / RESPONSES,
  };
}
