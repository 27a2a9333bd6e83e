import { refuse } from './errors.js';
import { isObject, type JsonObject, listOf } from './json.js';
import { NAME } from './subjects.js';

// The signature covers the RDF graph, but readers take claims from the JSON, and many JSON documents
// give the same graph. Only the plain one is accepted, in which every claim has one name and one place.

// `cred`, `sec` and `xsd` are prefixes in the credentials context, and so a second spelling.
const ABSOLUTE_IRI = /^(?!(?:cred|sec|xsd):)[A-Za-z][A-Za-z0-9+.-]*:[^\s<>"]+$/;

export function refuseForm(problem: string): never {
  return refuse('malformed', `The JSON-LD document has ${problem}, which its signature cannot protect.`);
}

/** RDF keeps 16 digits of a fraction, and the library rounds 1e-7 to the integer 0. */
function survivesInRdf(value: number): boolean {
  return (
    Number.isSafeInteger(value) || (String(value).includes('.') && Number(value.toExponential(15)) === value)
  );
}

function checkValue(value: unknown, ids: Set<string>): void {
  if (value === null || Array.isArray(value)) refuseForm('a null or a list in a list');
  if (typeof value === 'number' && !survivesInRdf(value)) refuseForm('a number with too many digits');
  if (isObject(value)) checkNode(value, ids);
}

function checkNode(node: JsonObject, ids: Set<string>): void {
  const { id, type } = node;
  if (id !== undefined) {
    if (typeof id !== 'string' || !ABSOLUTE_IRI.test(id)) refuseForm('an id that is not an absolute URI');
    // Objects with one id are one node in the graph, so claims could move between them.
    if (ids.has(id)) refuseForm('two objects with one id');
    ids.add(id);
  }
  if (!listOf(type).every((name) => typeof name === 'string' && NAME.test(name))) {
    refuseForm('a type that is not a plain name');
  }
  for (const [name, value] of Object.entries(node)) {
    if (!NAME.test(name)) refuseForm('a keyword or an IRI in place of a plain name');
    const values = listOf(value);
    if (values.length === 0) refuseForm('an empty list');
    for (const item of values) checkValue(item, ids);
  }
}

export function checkPlainCredential({ '@context': _, ...node }: JsonObject): void {
  checkNode(node, new Set());
}

/** Each credential inside is checked when it is read. The submission is opaque JSON that nothing reads. */
export function checkPlainPresentation(presentation: JsonObject): void {
  const { verifiableCredential, presentation_submission: _, ...rest } = presentation;
  checkPlainCredential(rest);
  if (!listOf(verifiableCredential).every((entry) => isObject(entry) && '@context' in entry)) {
    refuse(
      'format_unsupported',
      'A JSON-LD presentation can carry only JSON-LD credentials. Present tokens as a JWT or a PASETO.',
    );
  }
}
