import { unwrapPasted } from '../token.js';
import { type Opened, toCredential, toPresentation } from './data-model.js';
import type { Envelope } from './envelope.js';
import { refuse } from './errors.js';
import { checkSize, isObject, listOf, parseObject, unfence } from './json.js';
import { openJsonLd } from './json-ld.js';
import { openJwt } from './jwt.js';
import { openPaseto } from './paseto.js';
import { pastedPart } from './pasted.js';
import type { Credential, Presentation } from './types.js';

export { MAX_DOCUMENT_BYTES } from './json.js';
export const MAX_CREDENTIALS = 10;

const PASETO = /^v\d\.(?:public|local)\./;
const JWT = /^ey[\w-]+\./;
/** Members under which other programs save a document. */
const WRAPPERS = ['jwt', 'token', 'presentation', 'presentationToken', 'credential'];
const DOCUMENT_MEMBER = new RegExp(`"(?:@context|${WRAPPERS.join('|')})"\\s*:`);

function openBare(value: unknown): Envelope {
  if (isObject(value) && '@context' in value) return openJsonLd(value);
  if (typeof value === 'string') {
    if (value.startsWith('{')) return openBare(parseObject(value));
    const token = unwrapPasted(value);
    if (PASETO.test(token)) return openPaseto(token);
    if (JWT.test(token)) return openJwt(token);
  }
  return refuse(
    'format_unsupported',
    'This is not a credential or presentation in PASETO, JWT or JSON-LD form.',
  );
}

function open(text: string): Envelope {
  checkSize(text);
  const inner = unfence(text);
  if (!inner.startsWith('{')) return openBare(inner);
  const json = parseObject(inner);
  const wrapper = '@context' in json ? undefined : WRAPPERS.find((name) => name in json);
  return openBare(wrapper ? json[wrapper] : json);
}

function asCredential(envelope: Envelope): Opened<Credential> {
  if (envelope.kind !== 'credential')
    refuse('malformed', 'This is a presentation, where a credential is needed.');
  return toCredential(envelope);
}

type OpenedPresentation = Opened<Presentation> & { credentials: Opened<Credential>[] };

function asPresentation(envelope: Envelope): OpenedPresentation {
  if (envelope.kind !== 'presentation') {
    refuse('malformed', 'This is a bare credential. Make a presentation of it with your wallet.');
  }
  const entries = listOf(envelope.body.verifiableCredential ?? undefined);
  checkCount(entries);
  const credentials = entries.map((entry) => asCredential(openBare(entry)));
  const documents = credentials.map(({ document }) => document);
  return { ...toPresentation(envelope, documents), credentials };
}

export function checkCount(credentials: unknown[]): void {
  if (credentials.length > MAX_CREDENTIALS) {
    refuse('too_large', `A presentation can hold at most ${MAX_CREDENTIALS} credentials.`);
  }
}

export function openCredential(text: string): Opened<Credential> {
  return asCredential(open(text));
}

export function openPresentation(text: string): OpenedPresentation {
  return asPresentation(open(text));
}

/** Says what a document claims, and verifies NOTHING. */
export function readDocument(text: string): Credential | Presentation {
  const envelope = open(text);
  return (envelope.kind === 'credential' ? toCredential(envelope) : asPresentation(envelope)).document;
}

/** A cheap guess, for telling a pasted document from other messages. */
export function looksLikeDocument(text: string): boolean {
  const inner = unfence(pastedPart(text));
  if (inner.startsWith('{')) return DOCUMENT_MEMBER.test(inner);
  const start = unwrapPasted(inner.slice(0, 2000));
  return PASETO.test(start) || /^eyJ[\w-]+\.ey/.test(start);
}
