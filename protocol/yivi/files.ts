import sax from 'sax';
import { z } from 'zod';
import { SECOND } from '../time.js';
import { refuse } from './errors.js';

/** The two kinds of XML file in a scheme. */

export interface IssuerKey {
  counter: number;
  /** It signs nothing after this. What it signed before stays good. */
  expiresAt: Date;
  n: bigint;
  S: bigint;
  Z: bigint;
  /** One for each attribute, in order. */
  bases: bigint[];
}

interface Element {
  /** Such as `IssuerPublicKey/Elements/n`. */
  path: string;
  id: string;
  text: string;
}

/** In the order in which they open. A damaged file has none. */
function elementsOf(xml: string): Element[] {
  const [all, open]: [Element[], Element[]] = [[], []];
  const parser = sax.parser(true);
  parser.onopentag = ({ name, attributes }) => {
    const parent = open.at(-1);
    const element = {
      path: parent ? `${parent.path}/${name}` : name,
      id: String(attributes.id ?? ''),
      text: '',
    };
    all.push(element);
    open.push(element);
  };
  parser.ontext = (text) => {
    const element = open.at(-1);
    if (element) element.text += text.trim();
  };
  parser.onclosetag = () => open.pop();
  parser.onerror = (error) => {
    throw error;
  };
  try {
    parser.write(xml).close();
    return all;
  } catch {
    return [];
  }
}

const small = z
  .string()
  .regex(/^\d{1,12}$/)
  .transform(Number);
const large = z
  .string()
  .regex(/^\d{1,1300}$/)
  .transform(BigInt);
const keySchema = z.object({
  counter: small,
  expiresAt: small.transform((seconds) => new Date(seconds * SECOND)),
  n: large,
  S: large,
  Z: large,
  bases: z.array(large).min(2).max(100),
});

/** Undefined for a key in a form that we do not know. */
export function readIssuerKey(xml: string): IssuerKey | undefined {
  const elements = elementsOf(xml);
  const at = (path: string): string | undefined =>
    elements.find((each) => each.path === `IssuerPublicKey/${path}`)?.text;
  const bases = elements.filter(({ path }) => path.startsWith('IssuerPublicKey/Elements/Bases/'));
  return keySchema.safeParse({
    counter: at('Counter'),
    expiresAt: at('ExpiryDate'),
    n: at('Elements/n'),
    S: at('Elements/S'),
    Z: at('Elements/Z'),
    bases: bases.map(({ text }) => text),
  }).data;
}

/** The names of a credential's attributes, in order. One that serves revocation has a place, and an empty name. */
export function readDescription(xml: string): string[] {
  const attributes = elementsOf(xml).filter(({ path }) => path === 'IssueSpecification/Attributes/Attribute');
  if (attributes.length === 0)
    refuse('scheme_malformed', "A credential's description in Yivi's scheme cannot be read.");
  return attributes.map(({ id }) => id);
}
