import { generateKeyPairSync, randomUUID } from 'node:crypto';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll } from 'vitest';
import { SignedXml } from 'xml-crypto';
import { after, DAY } from '../../../../protocol/time.js';
import { type Issuer, newIssuer } from '../../sandbox/age-app/issuer.js';

const folder = mkdtempSync(join(tmpdir(), 'ofage-issuers-'));
afterAll(() => rmSync(folder, { recursive: true, force: true }));

export const pemOf = (...issuers: Issuer[]) =>
  issuers.map(({ certificate }) => certificate.toString()).join('');

export function fileWith(content: string | Buffer) {
  const file = join(folder, `${randomUUID()}.pem`);
  writeFileSync(file, content);
  return file;
}

export const pemFile = (...issuers: Issuer[]) => fileWith(pemOf(...issuers));

export const newListSigner = () =>
  newIssuer('List signer', {
    parent: newIssuer('Root'),
    keys: generateKeyPairSync('rsa', { modulusLength: 2048 }),
  });

export const providersXml = (issuers: Issuer[], status = 'recognized') =>
  `<TrustServiceProviderList><TrustServiceProvider><TSPServices>${issuers
    .map(
      ({
        name,
        certificate,
      }) => `<TSPService><ServiceInformation><ServiceName><Name>${name} App</Name></ServiceName>
<ServiceTypeIdentifier>urn:test/service-type/paa</ServiceTypeIdentifier><ServiceStatus>urn:test/${status}</ServiceStatus>
<ServiceDigitalIdentity><DigitalId><X509Certificate>${certificate.raw.toString('base64')}</X509Certificate></DigitalId></ServiceDigitalIdentity>
</ServiceInformation></TSPService>`,
    )
    .join('')}</TSPServices></TrustServiceProvider></TrustServiceProviderList>`;

export function signedList(
  signer: Issuer,
  sequence: number,
  issuers: Issuer[],
  { days = 60, covers = '/*', more = '' } = {},
) {
  const xml = `<TrustServiceStatusList xmlns="http://uri.etsi.org/02231/v2#"><SchemeInformation>
<TSLSequenceNumber>${sequence}</TSLSequenceNumber><ListIssueDateTime>2026-01-01T00:00:00Z</ListIssueDateTime>
<NextUpdate><dateTime>${after(new Date(), days * DAY).toISOString()}</dateTime></NextUpdate>
</SchemeInformation>${providersXml(issuers)}${more}</TrustServiceStatusList>`;
  const canonicalizationAlgorithm = 'http://www.w3.org/2001/10/xml-exc-c14n#';
  const signature = new SignedXml({
    privateKey: signer.privateKey,
    publicCert: pemOf(signer),
    canonicalizationAlgorithm,
    signatureAlgorithm: 'http://www.w3.org/2001/04/xmldsig-more#rsa-sha256',
  });
  signature.addReference({
    xpath: covers,
    isEmptyUri: covers === '/*',
    transforms: ['http://www.w3.org/2000/09/xmldsig#enveloped-signature', canonicalizationAlgorithm],
    digestAlgorithm: 'http://www.w3.org/2001/04/xmlenc#sha256',
  });
  signature.computeSignature(xml);
  return signature.getSignedXml();
}
