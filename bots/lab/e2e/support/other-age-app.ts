import { createHash } from 'node:crypto';
import { createRequire } from 'node:module';
import { Aes128Gcm, CipherSuite, DhkemP256HkdfSha256, HkdfSha256 } from '@hpke/core';
import { Openid4vpClient } from '@openid4vc/openid4vp';
import { type Issuer, newKeys } from '../../sandbox/age-app/issuer.js';

/** An age app that shares no code with the verifier. As CommonJS it even has its own copy of the CBOR codec. */

const require = createRequire(import.meta.url);
const { DataItem, DeviceResponse, Document, MDoc } = require('@auth0/mdl');
const { cborDecode, cborEncode } = require('@auth0/mdl/lib/cbor');

const AV = 'eu.europa.ec.av.1';
const sha256 = (bytes: Uint8Array) => createHash('sha256').update(bytes).digest();
const handover = (name: string, details: unknown[]) => [null, null, [name, sha256(cborEncode(details))]];

export function otherAgeApp(issuer: Issuer, claims: Record<string, boolean>) {
  const asked: string[] = [];

  async function present(docType: string, names: string[], transcript: unknown[]) {
    asked.push(...names);
    const device = newKeys();
    const kid = Buffer.from('key');
    const document = await new Document(AV)
      .addIssuerNameSpace(AV, claims)
      .useDigestAlgorithm('SHA-256')
      .addValidityInfo({ signed: new Date() })
      .addDeviceKeyInfo({ deviceKey: device.publicKey.export({ format: 'jwk' }) })
      .sign({
        issuerPrivateKey: issuer.privateKey.export({ format: 'jwk' }),
        issuerCertificate: issuer.certificate.toString(),
        alg: 'ES256',
        kid,
      });
    const fields = names.map((name) => ({ path: [`$['${AV}']['${name}']`], intent_to_retain: false }));
    const response = await DeviceResponse.from(new MDoc([document]).encode())
      .usingPresentationDefinition({
        id: 'age',
        input_descriptors: [{ id: docType, constraints: { fields } }],
      })
      .usingSessionTranscriptBytes(cborEncode(DataItem.fromData(transcript)))
      .authenticateWithSignature({ ...device.privateKey.export({ format: 'jwk' }), kid }, 'ES256')
      .sign();
    return Buffer.from(response.encode());
  }

  /** Prepares the answer to an av:// link. The result posts it, as often as it is called. */
  async function answerLink(link: string) {
    const client = new Openid4vpClient({ callbacks: { fetch, hash: sha256 } as never });
    const { params } = client.parseOpenid4vpAuthorizationRequest({ authorizationRequest: link });
    const { authorizationRequestPayload, dcql }: any = await client.resolveOpenId4vpAuthorizationRequest({
      authorizationRequestPayload: params,
      responseMode: { type: 'direct_post' },
    } as never);
    const { client_id, nonce, response_uri } = authorizationRequestPayload;
    const [query] = dcql.query.credentials;
    const response = await present(
      query.meta.doctype_value,
      query.claims.map(({ path }) => path[1]),
      handover('OpenID4VPHandover', [client_id, nonce, null, response_uri]),
    );
    const authorizationResponsePayload = { vp_token: { [query.id]: [response.toString('base64url')] } };
    return async (to: string = response_uri) => {
      const { response: reply } = await client.submitOpenid4vpAuthorizationResponse({
        authorizationRequestPayload: { ...authorizationRequestPayload, response_uri: to },
        authorizationResponsePayload,
      });
      return { status: reply.status, ...((await reply.json()) as { redirect_uri: string }) };
    };
  }

  async function answerBrowser({ deviceRequest, encryptionInfo }, origin: string) {
    const decode = (text: string) => cborDecode(Buffer.from(text, 'base64url'));
    const items = decode(deviceRequest).get('docRequests')[0].get('itemsRequest').data;
    const transcript = handover('dcapi', [encryptionInfo, origin]);
    const response = await present(
      items.get('docType'),
      [...items.get('nameSpaces').get(AV).keys()],
      transcript,
    );
    const key = decode(encryptionInfo)[1].get('recipientPublicKey');
    const suite = new CipherSuite({
      kem: new DhkemP256HkdfSha256(),
      kdf: new HkdfSha256(),
      aead: new Aes128Gcm(),
    });
    const recipientPublicKey = await suite.kem.deserializePublicKey(
      Uint8Array.of(4, ...key.get(-2), ...key.get(-3)),
    );
    const { enc, ct } = await suite.seal(
      { recipientPublicKey, info: Uint8Array.from(cborEncode(transcript)) },
      Uint8Array.from(response),
    );
    const sealed = ['dcapi', { enc: Buffer.from(enc), cipherText: Buffer.from(ct) }];
    return { response: Buffer.from(cborEncode(sealed)).toString('base64url') };
  }

  return { asked, answerLink, answerBrowser };
}
