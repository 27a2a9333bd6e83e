import { createHash, createPublicKey, type JsonWebKey, verify, X509Certificate } from 'node:crypto';
import {
  CoseKey,
  DeviceResponse,
  type Document,
  type MdocContext,
  type VerificationAssessment,
} from '@owf/mdoc';
import { cutoffFor } from '../../../../protocol/age.js';
import { CLOCK_SKEW, SECOND } from '../../../../protocol/time.js';
import type { Fact } from '../../records/evidence.js';
import { keyIdOf } from '../trusted-keys.js';
import { anchorOf } from './certificates.js';
import { DOC_TYPE } from './profile.js';
import { readOrRefuse, refuseResponse } from './refusals.js';

/** Checks an app's ISO 18013-5 response, and boils it down to one bound. It does no I/O. */

export interface Expected {
  age: number;
  transcript: Uint8Array;
  trusted: X509Certificate[];
  now: Date;
}

export interface Attested {
  fact: Fact;
  issuer: string;
}

const ES256 = -7;
const MAX_CHAIN = 4;

type Certified = { certificate: Uint8Array };

/** Only what verifying a signature needs. In particular the library gets no means to fetch. */
const CRYPTO = {
  crypto: { digest: ({ bytes }: { bytes: Uint8Array }) => createHash('sha256').update(bytes).digest() },
  cose: {
    sign1: {
      async verify({ toBeVerified, signature, key: { jwk } }) {
        const key = createPublicKey({ key: jwk as JsonWebKey, format: 'jwk' });
        return (
          jwk.crv === 'P-256' && verify('sha256', toBeVerified, { key, dsaEncoding: 'ieee-p1363' }, signature)
        );
      },
    } satisfies Pick<MdocContext['cose']['sign1'], 'verify'>,
  },
  x509: {
    getSubjectNameField: ({ certificate, field }: Certified & { field: string }) =>
      [new X509Certificate(certificate).toLegacyObject().subject[field as 'C'] ?? []].flat(),
    getPublicKey: ({ certificate }: Certified) =>
      CoseKey.fromJwk(new X509Certificate(certificate).publicKey.export({ format: 'jwk' })),
    getCertificateData({ certificate }: Certified) {
      const { validFrom, validTo } = new X509Certificate(certificate);
      return { notBefore: new Date(validFrom), notAfter: new Date(validTo) };
    },
  },
} as unknown as MdocContext;

/** The library passes a response with no document, and has a device MAC that is wrong. */
function onlyDocument({ documents = [] }: DeviceResponse): Document {
  const [document, ...more] = documents;
  if (!document) refuseResponse('age_missing', 'The response holds no attestation.');
  if (more.length > 0) refuseResponse('response_malformed', 'The response holds several documents.');
  const { issuerAuth } = document.issuerSigned;
  if (document.docType !== DOC_TYPE || issuerAuth.mobileSecurityObject.docType !== DOC_TYPE)
    refuseResponse('doctype_wrong', 'The document is not an age attestation.');
  if (issuerAuth.algorithm !== ES256 || document.deviceSigned.deviceAuth.deviceSignature?.algorithm !== ES256)
    refuseResponse('signature_invalid', 'The issuer and the device must both sign with ES256.');
  return document;
}

function issuerOf({ issuerSigned: { issuerAuth } }: Document, { trusted, now }: Expected): string {
  const chain = issuerAuth.certificateChain.slice(0, MAX_CHAIN).map((der) => new X509Certificate(der));
  const { validFrom, validUntil } = issuerAuth.mobileSecurityObject.validityInfo;
  const begins = Math.max(+validFrom, Date.parse(chain[0]?.validFrom ?? '') || 0);
  if (begins > +now + CLOCK_SKEW)
    refuseResponse('clock_wrong', "The attestation is dated in the future. Check this machine's clock.");
  if (!(+now - CLOCK_SKEW <= +validUntil) || Date.parse(chain[0]?.validTo ?? '') < +now)
    refuseResponse('attestation_expired', "The attestation or its signer's certificate has expired.");
  const anchor = anchorOf(chain, trusted, now);
  return anchor
    ? keyIdOf(anchor)
    : refuseResponse('issuer_untrusted', 'The signer leads to no trusted issuer.');
}

/** An app may answer with the nearest age that settles the question (ISO 18013-5, 7.2.5). */
function factIn({ issuerSigned }: Document, { age, now }: Expected): Fact {
  const answers = new Set<boolean>();
  let under = age;
  for (const { elementIdentifier, elementValue: over } of issuerSigned.getIssuerNamespace(DOC_TYPE) ?? []) {
    const stated = Number(/^age_over_(\d{1,3})$/.exec(elementIdentifier)?.[1]);
    if (typeof over === 'boolean' && (over ? stated >= age : stated <= age)) answers.add(over);
    if (over === false && stated < under) under = stated;
  }
  if (answers.size !== 1)
    refuseResponse('age_missing', 'The attestation does not settle the age that was asked.');
  if (answers.has(true)) return { born: 'by', date: cutoffFor(age, now) };
  // They may have had a birthday since it was issued.
  const { signed, validFrom } = issuerSigned.issuerAuth.mobileSecurityObject.validityInfo;
  return { born: 'after', date: cutoffFor(under, new Date(Math.min(+signed, +validFrom, +now))) };
}

/** With a callback of ours, the library throws for nothing by itself. */
function stopAtFailure({ status, category }: VerificationAssessment): void {
  if (status === 'FAILED') refuseResponse('signature_invalid', `The response failed a check of ${category}.`);
}

export function checkAttestation(bytes: Uint8Array, expected: Expected): Promise<Attested> {
  return readOrRefuse('The attestation', async () => {
    const response = DeviceResponse.decode(bytes);
    const document = onlyDocument(response);
    const issuer = issuerOf(document, expected);
    const options = {
      sessionTranscript: expected.transcript,
      now: expected.now,
      skewSeconds: CLOCK_SKEW / SECOND,
      onCheck: stopAtFailure,
      // `issuerOf` has checked the chain, and the profile has no revocation.
      trustedCertificates: [],
      disableCertificateChainValidation: true,
      disableStatusValidation: true,
    };
    await response.verify(options, CRYPTO);
    return { fact: factIn(document, expected), issuer };
  });
}
