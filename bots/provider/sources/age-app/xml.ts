import { createRequire } from 'node:module';

/** The XML libraries. Importing their own types would declare a browser's globals in every file of ours. */

export interface Element {
  namespaceURI?: string | null;
  localName?: string | null;
  textContent: string | null;
  childNodes: ArrayLike<Element>;
}

interface Parser {
  parseFromString(xml: string, type: 'text/xml'): { documentElement: Element | null };
}

interface Checker {
  HashAlgorithms: Record<string, unknown>;
  SignatureAlgorithms: Record<string, unknown>;
  loadSignature(signature: Element): void;
  checkSignature(xml: string): boolean;
  getReferences(): { uri?: string; signedReference?: string }[];
}

const require = createRequire(import.meta.url);

export const DOMParser: new (options: { errorHandler(): never }) => Parser =
  require('@xmldom/xmldom').DOMParser;
export const SignedXml: new (options: { publicCert: string; getCertFromKeyInfo(): null }) => Checker =
  require('xml-crypto').SignedXml;
