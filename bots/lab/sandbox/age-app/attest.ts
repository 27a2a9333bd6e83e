import { createHash, type KeyObject, randomBytes, sign } from 'node:crypto';
import { CoseKey, cborDecode, cborEncode } from '@owf/mdoc';
import { Tag } from 'cbor-x';
import { after, DAY } from '../../../../protocol/time.js';
import { DOC_TYPE, embed } from '../../../provider/sources/age-app/profile.js';
import { type Issuer, newKeys } from './issuer.js';

export interface Attestation {
  issuer: Issuer;
  claims: Record<string, unknown>;
  transcript: Uint8Array;
  issuedAt: Date;
  /** Further fields for the issuer to sign. */
  extra?: object;
}

const ES256 = cborEncode(new Map([[1, -7]]));
const X5CHAIN = 33;

const time = (date: Date): Tag => new Tag(date.toISOString().replace(/\.\d+/, ''), 0);

function coseSignature(payload: Uint8Array, key: KeyObject): Buffer {
  const signed = cborEncode(['Signature1', ES256, new Uint8Array(), payload]);
  return sign('sha256', signed, { key, dsaEncoding: 'ieee-p1363' });
}

/** Issues a one-time attestation, and presents it as an ISO 18013-5 response. */
export function attest({ issuer, claims, transcript, issuedAt, extra }: Attestation): Uint8Array {
  const device = newKeys();
  const items = Object.entries(claims).map(([elementIdentifier, elementValue], digestID) =>
    embed({ digestID, random: randomBytes(16), elementIdentifier, elementValue }),
  );
  const digests = new Map(
    items.map((item, id) => [id, createHash('sha256').update(cborEncode(item)).digest()]),
  );
  const security = cborEncode(
    embed({
      version: '1.0',
      digestAlgorithm: 'SHA-256',
      valueDigests: { [DOC_TYPE]: digests },
      deviceKeyInfo: {
        deviceKey: CoseKey.fromJwk(device.publicKey.export({ format: 'jwk' })).encodedStructure,
      },
      docType: DOC_TYPE,
      validityInfo: {
        signed: time(issuedAt),
        validFrom: time(issuedAt),
        validUntil: time(after(issuedAt, 90 * DAY)),
      },
      ...extra,
    }),
  );
  const chain = new Map([[X5CHAIN, issuer.certificate.raw]]);
  const issuerAuth = [ES256, chain, security, coseSignature(security, issuer.privateKey)];
  const nameSpaces = embed({});
  const proof = cborEncode(embed(['DeviceAuthentication', cborDecode(transcript), DOC_TYPE, nameSpaces]));
  const deviceSignature = [ES256, new Map(), null, coseSignature(proof, device.privateKey)];
  const document = {
    docType: DOC_TYPE,
    issuerSigned: { nameSpaces: { [DOC_TYPE]: items }, issuerAuth },
    deviceSigned: { nameSpaces, deviceAuth: { deviceSignature } },
  };
  return cborEncode({ version: '1.0', documents: [document], status: 0 });
}
