import { admin } from './english/admin.js';
import { common } from './english/common.js';
import { consumer } from './english/consumer.js';
import { credentials } from './english/credentials.js';
import { provider } from './english/provider.js';

/** Templates use `{name}` for a value and `**` around bold text. */
export const english = { ...common, ...consumer, ...provider, ...credentials, ...admin };

type Catalog = typeof english;
export type Key = keyof Catalog;

type Slots<Template> = Template extends `${string}{${infer Name}}${infer Rest}` ? Name | Slots<Rest> : never;

/** The keys whose text takes no values. */
export type TextKey = { [K in Key]: [Slots<Catalog[K]>] extends [never] ? K : never }[Key];

/** A string is somebody's own text, and is never read as markup. */
export type Value =
  | string
  | number
  | Date
  | Message
  | { day: string }
  | { count: number; unit: 'minute' | 'hour' | 'day' }
  /** A country, by its two letters. */
  | { region: string }
  | { code: string }
  | { link: string }
  /** With `name`, for staff, who need to know who it is even where a mention does not resolve. */
  | { account: string; name?: string | null }
  | { role: string }
  | { parts: Message[]; separator: string };

/** Words in no language yet: the adapter renders them for the reader. */
export interface Message {
  key: Key;
  values: Record<string, Value>;
}

export function say(key: TextKey): Message;
export function say<K extends Key>(key: K, values: Record<Slots<Catalog[K]>, Value>): Message;
export function say(key: Key, values: Record<string, Value> = {}): Message {
  return { key, values };
}

type Optional = Message | false | null | undefined;

function join(separator: string, parts: Optional[]): Message {
  return say('verbatim', {
    text: { parts: parts.filter((part): part is Message => Boolean(part)), separator },
  });
}

export const lines = (...parts: Optional[]): Message => join('\n', parts);
export const paragraphs = (...parts: Optional[]): Message => join('\n\n', parts);
export const verbatim = (text: Value): Message => say('verbatim', { text });
