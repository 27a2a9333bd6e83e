import { type KeyObject, verify } from 'node:crypto';
import { SECOND } from '../time.js';
import { refuse } from './errors.js';
import { type IssuerKey, readDescription, readIssuerKey } from './files.js';
import { bitsOf } from './numbers.js';

/** Yivi's production scheme, `pbdf`, and in it only the issuer of the same name. Its demo scheme has no such paths. */

export interface Scheme {
  signedAt: Date;
  /** By counter, those that we can use. */
  keys: Map<number, IssuerKey>;
  /** The counters of the others. */
  unusableKeys: number[];
  /** By a credential's id, the names of its attributes. */
  credentials: Map<string, string[]>;
}

/** By path below the scheme's address: a file's text, or its SHA-256 in hex. */
export type ByPath = Record<string, string>;

const KEY_BITS = 2048;
/** The newest ones. Yivi adds about one a year. */
const MAX_KEYS = 32;
const KEY_PATH = /^pbdf\/PublicKeys\/(0|[1-9]\d{0,4})\.xml$/;
const DESCRIPTION_PATH = /^pbdf\/Issues\/([\w-]+)\/description\.xml$/;

const counterAt = (path: string): number => Number(KEY_PATH.exec(path)?.[1] ?? -1);
const credentialAt = (path: string): string | undefined =>
  DESCRIPTION_PATH.test(path) ? path.replace(DESCRIPTION_PATH, 'pbdf.pbdf.$1') : undefined;

/** The hashes of the files that checking these credentials takes. */
export function readIndex(index: Buffer, signature: Buffer, key: KeyObject, credentials: string[]): ByPath {
  if (!verify('sha256', index, key, signature))
    refuse(
      'scheme_signature_invalid',
      "Yivi's scheme is not signed by the key in force. Check YIVI_SCHEME_URL and YIVI_SCHEME_KEY.",
    );
  const lines = [...index.toString().matchAll(/^([0-9a-f]{64}) pbdf\/(\S+)$/gm)];
  const all = lines.map(([, hash = '', path = '']): [string, string] => [path, hash]);
  const keys = all.filter(([path]) => KEY_PATH.test(path)).sort(([a], [b]) => counterAt(b) - counterAt(a));
  const others = all.filter(
    ([path]) => path === 'timestamp' || credentials.includes(credentialAt(path) ?? ''),
  );
  return Object.fromEntries([...others, ...keys.slice(0, MAX_KEYS)]);
}

/** The caller has checked each file against the index. */
export function readScheme(files: ByPath): Scheme {
  const seconds =
    /^\d{1,12}$/.exec(files.timestamp?.trim() ?? '')?.[0] ??
    refuse(
      'scheme_malformed',
      "This is not Yivi's production scheme, or it has no timestamp. Check YIVI_SCHEME_URL.",
    );
  const scheme: Scheme = {
    signedAt: new Date(Number(seconds) * SECOND),
    keys: new Map(),
    unusableKeys: [],
    credentials: new Map(),
  };
  for (const [path, text] of Object.entries(files)) {
    const [credential, counter] = [credentialAt(path), counterAt(path)];
    if (credential) scheme.credentials.set(credential, readDescription(text));
    if (counter < 0) continue;
    // The first two keys of the real scheme have other sizes, and must not spoil the rest.
    const key = readIssuerKey(text);
    if (key?.counter === counter && bitsOf(key.n) === KEY_BITS) scheme.keys.set(counter, key);
    else scheme.unusableKeys.push(counter);
  }
  return scheme;
}
