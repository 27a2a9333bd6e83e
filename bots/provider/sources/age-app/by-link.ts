import { z } from 'zod';
import { claimFor, DOC_TYPE, transcriptOf } from './profile.js';
import { readOrRefuse, refuseResponse } from './refusals.js';

/** OpenID4VP 1.0, unsigned and by value. The app posts its response straight to us. */

export interface LinkRequest {
  responseUri: string;
  nonce: string;
}

const QUERY = 'proof_of_age';
const encoded = z.string().regex(/^[\w-]+={0,2}$/);
const one = z.union([encoded, z.tuple([encoded]).transform(([first]) => first)]);
/** Apps that follow earlier drafts leave out the list, or the object, or both. */
const tokenSchema = z.union([one, z.strictObject({ [QUERY]: one }).transform((token) => token[QUERY])]);

const clientIdOf = (responseUri: string): string => `redirect_uri:${responseUri}`;

export function requestLink(
  prefix: string,
  { responseUri, nonce, state }: LinkRequest & { state: string },
  age: number,
): string {
  const credential = {
    id: QUERY,
    format: 'mso_mdoc',
    meta: { doctype_value: DOC_TYPE },
    claims: [{ path: [DOC_TYPE, claimFor(age)] }],
  };
  const query = new URLSearchParams({
    response_type: 'vp_token',
    response_mode: 'direct_post',
    client_id: clientIdOf(responseUri),
    response_uri: responseUri,
    nonce,
    // The address already says which request is answered, but the iOS library cannot decline without one.
    state,
    dcql_query: JSON.stringify({ credentials: [credential] }),
  });
  return `${prefix}${query}`;
}

export function linkTranscript({ responseUri, nonce }: LinkRequest): Uint8Array {
  return transcriptOf('OpenID4VPHandover', [clientIdOf(responseUri), nonce, null, responseUri]);
}

export function readPosted(form: URLSearchParams): Promise<Uint8Array> {
  return readOrRefuse('The vp_token', () => {
    if (form.has('error'))
      refuseResponse('app_declined', 'The app sent an error in place of an attestation.');
    const token = form.get('vp_token') ?? '';
    return Buffer.from(tokenSchema.parse(/^\s*[[{"]/.test(token) ? JSON.parse(token) : token), 'base64url');
  });
}
