import { z } from 'zod';
import { refuse } from './errors.js';
import { isObject, listOf } from './json.js';
import { NAME, nameField } from './subjects.js';

// No context is signed, so a caller's may only give new things one name each. With a second name, a holder
// could rename a claim or hide the expiry. Index maps, nulls and the like would leave data unsigned.

export interface Term {
  name: string;
  /** As written, which may be with a prefix. */
  id: string;
  definition: unknown;
}

const settings = z.object({
  '@version': z.literal(1.1).optional(),
  '@protected': z.boolean().optional(),
  '@vocab': z.string().regex(/[#/]$/).optional(),
});
const definitionSchema = z.strictObject({
  '@id': z.string(),
  // Under any other type, false and "false" are signed alike, as are 5 and "5 million" for a double.
  '@type': z
    .string()
    .regex(/^@id$|^@json$|[#:]date(?:Time)?$/)
    .optional(),
  '@container': z.enum(['@set', '@list']).optional(),
  '@protected': z.boolean().optional(),
  '@context': z.unknown().optional(),
});
const termSchema = z.tuple([nameField, z.union([z.string(), definitionSchema])]);
const isFull = (iri: string): boolean => /^(?:https?:\/\/|urn:)/.test(iri);

export function refuseGiven(problem: string): never {
  return refuse('context_unknown', `A context that you gave ${problem}. Change it, or use a JWT.`);
}

/** Every member of a context and of those scoped in it. A link to another context is the term `@import`. */
export function termsIn(context: unknown): Term[] {
  return listOf(context)
    .flatMap((entry) => Object.entries(isObject(entry) ? entry : { '@import': entry }))
    .flatMap(([name, definition]) =>
      isObject(definition)
        ? [{ name, id: String(definition['@id']), definition }, ...termsIn(definition['@context'])]
        : { name, id: String(definition), definition },
    );
}

/** Each term with its full IRI, once for every meaning that its prefix has. */
function expanded(terms: Term[], all: Term[]): Term[] {
  return terms.flatMap((term) => {
    const prefixes = all.filter(({ name }) => term.id.startsWith(`${name}:`));
    const iris = new Set(prefixes.map(({ name, id }) => id + term.id.slice(name.length + 1)));
    return iris.size > 0 ? [...iris].map((id) => ({ ...term, id })) : term;
  });
}

/** `given` also holds the document's own `@vocab`, which names every IRI that starts with it. */
export function checkTerms(given: Term[], builtIn: Term[]): void {
  const own = given.filter(({ name, definition }) => {
    if (Object.hasOwn(settings.shape, name) && settings.safeParse({ [name]: definition }).success)
      return false;
    if (!termSchema.safeParse([name, definition]).success) refuseGiven('does more than name things');
    const namesakes = builtIn.filter((term) => term.name === name);
    if (namesakes.length > 0 && !namesakes.some((term) => term.definition === definition))
      refuseGiven(`redefines "${name}"`);
    return namesakes.length === 0;
  });
  const all = [...builtIn, ...given];
  const names = new Map(expanded(builtIn, builtIn).map(({ id, name }) => [id, name]));
  names.set('http://www.w3.org/1999/02/22-rdf-syntax-ns#type', 'type');
  const vocabularies = given.filter(({ name }) => name === '@vocab').map(({ id }) => id);
  if (!vocabularies.every(isFull)) refuseGiven('has a vocabulary that is not a full IRI');
  for (const { name, id } of expanded(own, all)) {
    if (!isFull(id)) refuseGiven(`has no full IRI for "${name}"`);
    const short = vocabularies.flatMap((start) => (id.startsWith(start) ? id.slice(start.length) : []));
    if ([names.get(id) ?? name, ...short].some((other) => other !== name && NAME.test(other)))
      refuseGiven(`makes "${name}" a second name for something`);
    names.set(id, name);
  }
}
