import { createECDH, randomBytes } from 'node:crypto';
import { cborDecode, cborEncode } from '@owf/mdoc';
import { AEAD_AES_128_GCM, CipherSuite, KDF_HKDF_SHA256, KEM_DHKEM_P256_HKDF_SHA256 } from 'hpke';
import { z } from 'zod';
import { claimFor, DOC_TYPE, embed, transcriptOf } from './profile.js';
import { readOrRefuse } from './refusals.js';

/** The Digital Credentials API (ISO 18013-7, annex C). The browser hands us a response sealed to a one-time key. */

export interface BrowserRequest {
  encryptionInfo: string;
  privateKey: string;
}

const suite = new CipherSuite(KEM_DHKEM_P256_HKDF_SHA256, KDF_HKDF_SHA256, AEAD_AES_128_GCM);
const bytes = z.instanceof(Uint8Array);
const sealedSchema = z.tuple([
  z.literal('dcapi'),
  z
    .map(z.string(), z.unknown())
    .transform((map): unknown => Object.fromEntries(map))
    .pipe(z.object({ enc: bytes, cipherText: bytes })),
]);

const encode = (value: unknown): string => Buffer.from(cborEncode(value)).toString('base64url');

export function newBrowserRequest(): BrowserRequest {
  const pair = createECDH('prime256v1');
  const point = pair.generateKeys();
  // A COSE key (RFC 9053): type EC2, curve P-256, x and y.
  const recipientPublicKey = new Map<number, unknown>([
    [1, 2],
    [-1, 1],
    [-2, point.subarray(1, 33)],
    [-3, point.subarray(33)],
  ]);
  return {
    encryptionInfo: encode(['dcapi', { nonce: randomBytes(16), recipientPublicKey }]),
    // Node drops leading zeros.
    privateKey: pair.getPrivateKey('hex').padStart(64, '0'),
  };
}

export function deviceRequest(age: number): string {
  // `false` is the intent to retain: we keep a bound, and not the signed element.
  const items = { docType: DOC_TYPE, nameSpaces: { [DOC_TYPE]: { [claimFor(age)]: false } } };
  return encode({ version: '1.0', docRequests: [{ itemsRequest: embed(items) }] });
}

export function browserTranscript(encryptionInfo: string, origin: string): Uint8Array {
  return transcriptOf('dcapi', [encryptionInfo, origin]);
}

export function openSealed(
  response: string,
  privateKey: string,
  transcript: Uint8Array,
): Promise<Uint8Array> {
  return readOrRefuse('The sealed response', async () => {
    const [, { enc, cipherText }] = sealedSchema.parse(cborDecode(Buffer.from(response, 'base64url')));
    // Extractable, because Node 20 has no other way to find the public half.
    const key = await suite.DeserializePrivateKey(Buffer.from(privateKey, 'hex'), true);
    return suite.Open(key, enc, cipherText, { info: transcript });
  });
}
