import { X509Certificate } from 'node:crypto';
import { Refusal } from '../../../../protocol/errors.js';
import { readPem } from '../trusted-keys.js';

const MAX_FILE = { bytes: 1024 * 1024, words: '1 MiB' };

export function nameOf({ subject = '' }: X509Certificate): string {
  return /^CN=(.*)$/m.exec(subject)?.[1] ?? subject.replaceAll('\n', ', ');
}

/** ISO 18013-5 requires one. */
export function countryOf({ subject = '' }: X509Certificate): string {
  return /^C=([A-Z]{2})$/m.exec(subject)?.[1] ?? 'EU';
}

export function isCurrent({ validFrom, validTo }: X509Certificate, now: Date): boolean {
  return new Date(validFrom) <= now && now <= new Date(validTo);
}

/** All or nothing: a damaged file must not look like one from which an issuer was removed. */
export async function readCertificates(setting: string, path: string): Promise<X509Certificate[]> {
  const refuse = (problem: string): never => {
    throw new Refusal('setting_invalid', `${setting} ${problem}. It must name a PEM file of certificates.`);
  };
  const blocks = (await readPem(path, MAX_FILE, refuse))
    .split(/(?=-----BEGIN )/)
    .filter((block) => block.startsWith('-----BEGIN '));
  if (blocks.length === 0) refuse('holds no certificate');
  return blocks.map((block, index) => {
    try {
      return new X509Certificate(block);
    } catch {
      return refuse(`has something damaged, or not a certificate, as entry ${index + 1}`);
    }
  });
}

/** How many authorities may stand beneath this one (RFC 5280, 4.2.1.9). Node does not expose it. */
function pathLimit({ raw }: X509Certificate): number {
  const constraints = raw.toString('hex').matchAll(/0603551d13(?:0101ff)?040830060101ff0201(..)/g);
  return Math.min(...[...constraints].map(([, limit = '']) => Number.parseInt(limit, 16)));
}

/**
 * The trusted certificate that `chain`, signer first, leads to. That may be the signer itself. Of several it is the
 * highest, which outlasts the others.
 */
export function anchorOf(
  chain: X509Certificate[],
  trusted: X509Certificate[],
  now: Date,
): X509Certificate | undefined {
  let anchor: X509Certificate | undefined;
  for (const [depth, certificate] of chain.entries()) {
    if (!isCurrent(certificate, now)) break;
    const issuedIt = (issuer: X509Certificate): boolean =>
      issuer.ca &&
      isCurrent(issuer, now) &&
      depth <= pathLimit(issuer) &&
      certificate.checkIssued(issuer) &&
      certificate.verify(issuer.publicKey);
    anchor = trusted.find(issuedIt) ?? trusted.find(({ raw }) => raw.equals(certificate.raw)) ?? anchor;
    const next = chain[depth + 1];
    if (!next || !issuedIt(next)) break;
  }
  return anchor;
}
