import { createRequire } from 'node:module';
import { refuse } from './errors.js';
import { checkSize, isObject, type JsonObject, listOf, parseObject } from './json.js';
import { refuseForm } from './json-ld-plain.js';
import { checkTerms, refuseGiven, termsIn } from './json-ld-terms.js';
import type { Contexts } from './types.js';

export const CREDENTIALS_V1 = 'https://www.w3.org/2018/credentials/v1';
export const JWS_2020 = 'https://w3id.org/security/suites/jws-2020/v1';
/** W3C's namespace for terms whose meaning is up to the issuer. */
export const ISSUER_VOCABULARY = { '@vocab': 'https://www.w3.org/ns/credentials/issuer-dependent#' };

const require = createRequire(import.meta.url);

// Presentation Exchange defines one type with one opaque member, and has no context package.
function submissionContext(): JsonObject {
  const iri = 'https://identity.foundation/presentation-exchange/#presentation-submission';
  const members = { presentation_submission: { '@id': iri, '@type': '@json' } };
  return { '@context': { '@version': 1.1, PresentationSubmission: { '@id': iri, '@context': members } } };
}

const CONTEXTS = new Map<unknown, () => JsonObject>([
  [CREDENTIALS_V1, () => require('credentials-context').CONTEXT],
  [JWS_2020, () => require('@transmute/security-context/contexts/suites/jws-2020-v1.json')],
  ['https://identity.foundation/presentation-exchange/submission/v1', submissionContext],
]);

/** It must end at a separator, or a holder could move the `in` of `inactive` into it. */
function isVocabulary(entry: unknown): boolean {
  if (!isObject(entry) || Object.keys(entry).length !== 1) return false;
  const vocabulary = entry['@vocab'];
  return typeof vocabulary === 'string' && /^(?:https?:\/\/|urn:)[!-~]{1,200}[#/]$/.test(vocabulary);
}

function refuseContext(): never {
  return refuse(
    'context_unknown',
    'The document uses a JSON-LD context that is not known here, and none is ever fetched. Ask for it as a JWT.',
  );
}

/** A context is not signed, so one that a document defines for itself would let a holder rename any claim. */
function checkContext(document: JsonObject, given: JsonObject): void {
  const entries = listOf(document['@context']);
  const named = isVocabulary(entries.at(-1)) ? entries.slice(0, -1) : entries;
  const isKnown = (url: unknown): boolean =>
    CONTEXTS.has(url) || (typeof url === 'string' && Object.hasOwn(given, url));
  if (!named.every(isKnown) || new Set(named).size < named.length || named[0] !== CREDENTIALS_V1)
    refuseContext();
  if (Object.keys(given).length === 0) return;

  const terms = Object.entries(given).flatMap(([url, context]) => {
    if (CONTEXTS.has(url)) refuseGiven('has the URL of a built-in one');
    return termsIn((isObject(context) && context['@context']) || refuseGiven('has no "@context"'));
  });
  checkTerms(
    [
      ...terms.filter(({ name, id }) => name !== '@import' || !isKnown(id)),
      ...termsIn(entries.slice(named.length)),
    ],
    [...CONTEXTS.values()].flatMap((load) => termsIn(load()['@context'])),
  );
  const text = JSON.stringify(document);
  if (terms.some(({ name, id }) => /[:/?#[\]@]$/.test(id) && text.includes(`"${name}:`)))
    refuseForm('a value with a prefix');
  // A link stands for the object with that id, so the object could have been moved away from it.
  const links = terms.filter(({ definition }) => isObject(definition) && definition['@type'] === '@id');
  JSON.parse(text, (key, value) => {
    const ids = links.some(({ name }) => name === key) ? listOf(value) : [];
    if (ids.some((id) => text.includes(`"id":${JSON.stringify(id)}`))) refuseForm('two objects with one id');
    return value;
  });
}

/** Checks the contexts of a document and of the credentials in it, and gives a copy of the caller's. */
export function checkContexts(document: JsonObject, contexts: Contexts = {}): JsonObject {
  const text = JSON.stringify(contexts);
  checkSize(text);
  const given = parseObject(text);
  const carried = listOf(document.verifiableCredential).filter(
    (entry) => isObject(entry) && '@context' in entry,
  );
  for (const each of [document, ...carried]) checkContext(each as JsonObject, given);
  return given;
}

export async function loadContext(
  url: string,
  given: JsonObject = {},
): Promise<{ documentUrl: string; document: object }> {
  const document = CONTEXTS.get(url)?.() ?? (Object.hasOwn(given, url) && given[url]);
  return { documentUrl: url, document: isObject(document) ? document : refuseContext() };
}
