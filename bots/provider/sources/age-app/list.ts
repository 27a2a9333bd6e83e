import { X509Certificate } from 'node:crypto';
import { z } from 'zod';
import { Refusal } from '../../../../protocol/errors.js';
import { keyIdOf } from '../trusted-keys.js';
import { isCurrent } from './certificates.js';
import { DOMParser, type Element, SignedXml } from './xml.js';

/** The EU's list of issuers: ETSI TS 119 612 XML with an enveloped signature. */

const LIST = 'http://uri.etsi.org/02231/v2#';
const SIGNATURE = 'http://www.w3.org/2000/09/xmldsig#';

const time = z.iso.datetime({ offset: true }).transform((text) => new Date(text));
const contentSchema = z.object({
  sequence: z
    .string()
    .regex(/^\d{1,9}$/)
    .transform(Number),
  issuedAt: time,
  nextUpdate: time,
  certificates: z.array(z.base64()),
  names: z.array(z.string()),
});

export type IssuerList = z.infer<typeof contentSchema> & { signer: string };

function malformed(): never {
  throw new Refusal(
    'list_malformed',
    'AGE_APP_LIST_URL does not serve a signed list of issuers. Check the address.',
  );
}

function parse(xml: string): Element {
  const root = new DOMParser({ errorHandler: malformed }).parseFromString(xml, 'text/xml').documentElement;
  return root?.namespaceURI === LIST && root.localName === 'TrustServiceStatusList' ? root : malformed();
}

/** By exact path, which leaves out `PointersToOtherTSL` and `ServiceHistory`. */
function at(from: Element, path: string, namespace: string = LIST): Element[] {
  const children = (parent: Element, name: string): Element[] =>
    Array.from(parent.childNodes).filter(
      (child) => child.namespaceURI === namespace && child.localName === name,
    );
  return path.split('/').reduce((found, name) => found.flatMap((each) => children(each, name)), [from]);
}

const textOf = (element: Element | undefined): string => element?.textContent?.replace(/\s/g, '') ?? '';

function signedPart(xml: string, signers: X509Certificate[], now: Date): { content: string; signer: string } {
  const [signature, ...more] = at(parse(xml), 'Signature', SIGNATURE);
  if (!signature || more.length > 0) malformed();
  // The list only says which pinned certificate to try. Its own copy is never the key.
  const named = at(signature, 'KeyInfo/X509Data/X509Certificate', SIGNATURE).map(textOf);
  const signer = signers.find((each) => named.includes(each.raw.toString('base64')) && isCurrent(each, now));
  if (!signer)
    throw new Refusal(
      'list_signer_unknown',
      "The list's signer is not in AGE_APP_LIST_SIGNERS, or has expired. Add the Commission's current certificates.",
    );
  const checker = new SignedXml({ publicCert: signer.toString(), getCertFromKeyInfo: () => null });
  delete checker.HashAlgorithms[`${SIGNATURE}sha1`];
  delete checker.SignatureAlgorithms[`${SIGNATURE}rsa-sha1`];
  let content: string | undefined;
  try {
    checker.loadSignature(signature);
    if (checker.checkSignature(xml))
      content = checker.getReferences().find(({ uri }) => !uri)?.signedReference;
  } catch {
    // It throws for some bad signatures and returns false for others. Both are refused below.
  }
  if (content) return { content, signer: keyIdOf(signer) };
  throw new Refusal(
    'list_signature_invalid',
    "The list's signature does not cover it. Check AGE_APP_LIST_URL.",
  );
}

function contentOf(root: Element): z.infer<typeof contentSchema> {
  const scheme = (path: string): string => textOf(at(root, `SchemeInformation/${path}`)[0]);
  const entries = at(
    root,
    'TrustServiceProviderList/TrustServiceProvider/TSPServices/TSPService/ServiceInformation',
  )
    .filter((service) => textOf(at(service, 'ServiceTypeIdentifier')[0]).endsWith('/service-type/paa'))
    .filter((service) => textOf(at(service, 'ServiceStatus')[0]).endsWith('/recognized'))
    .flatMap((service) => {
      const name = at(service, 'ServiceName/Name')[0]?.textContent?.trim().slice(0, 100) ?? '';
      const held = at(service, 'ServiceDigitalIdentity/DigitalId/X509Certificate');
      return held.map((each) => ({ name, certificate: textOf(each) }));
    });
  const certificates = entries.map(({ certificate }) => certificate);
  // Now, so that nothing unreadable is ever stored.
  for (const each of certificates) keyIdOf(new X509Certificate(Buffer.from(each, 'base64')));
  return contentSchema.parse({
    sequence: scheme('TSLSequenceNumber'),
    issuedAt: scheme('ListIssueDateTime'),
    nextUpdate: scheme('NextUpdate/dateTime'),
    certificates,
    names: entries.map(({ name }) => name),
  });
}

/** Reads only what the signature covers. */
export function readList(xml: string, signers: X509Certificate[], now: Date): IssuerList {
  if (/<!DOCTYPE/i.test(xml)) malformed();
  let list: IssuerList;
  try {
    const { content, signer } = signedPart(xml, signers, now);
    list = { ...contentOf(parse(content)), signer };
  } catch (error) {
    if (error instanceof Refusal) throw error;
    malformed();
  }
  if (list.nextUpdate > now) return list;
  throw new Refusal(
    'list_stale',
    `The list was due to be replaced at ${list.nextUpdate.toISOString()}. Check AGE_APP_LIST_URL, and this machine's clock.`,
  );
}
