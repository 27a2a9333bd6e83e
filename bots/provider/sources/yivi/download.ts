import { Refusal } from '../../../../protocol/errors.js';
import { SECOND } from '../../../../protocol/time.js';
import { sha256 } from '../../../../protocol/yivi/numbers.js';
import { type ByPath, readIndex, readScheme, type Scheme } from '../../../../protocol/yivi/scheme.js';
import { fetchBody } from '../trusted-keys.js';
import { COUNTRY_ATTRIBUTES } from './question.js';
import type { SchemeKey } from './settings.js';

const TIMEOUT_MS = 10 * SECOND;
const MAX_INDEX_KIB = 1024;
const MAX_FILE_KIB = 128;

export interface Copy {
  signer: string;
  filesHash: string;
  files: ByPath;
  scheme: Scheme;
}

const hashOf = (data: Buffer | string): string => sha256(data).toString('hex');

function fetchFile(url: string, path: string, maxKib: number): Promise<Buffer> {
  const unreachable = (why: string): never => {
    throw new Refusal(
      'scheme_unreachable',
      `Yivi's scheme could not be fetched (${path}: ${why}). YIVI_SCHEME_URL must serve that file, of at most ${maxKib} KiB, within ${TIMEOUT_MS / SECOND} seconds and with no redirect.`,
    );
  };
  return fetchBody(`${url}/${path}`, { timeoutMs: TIMEOUT_MS, maxBytes: maxKib * 1024 }, unreachable);
}

/** The scheme as it is served now, in two rounds of requests. A file in `held` that has not changed is not fetched. */
export async function downloadScheme(
  url: string,
  { key, signer }: SchemeKey,
  held: ByPath = {},
): Promise<Copy> {
  const [index, signature] = await Promise.all([
    fetchFile(url, 'index', MAX_INDEX_KIB),
    fetchFile(url, 'index.sig', 1),
  ]);
  const hashes = readIndex(index, signature, key, Object.keys(COUNTRY_ATTRIBUTES));
  const textOf = async (path: string): Promise<string> => {
    const known = held[path];
    if (known !== undefined && hashOf(known) === hashes[path]) return known;
    const bytes = await fetchFile(url, path, MAX_FILE_KIB);
    if (hashOf(bytes) === hashes[path]) return bytes.toString();
    throw new Refusal(
      'scheme_signature_invalid',
      `${path} in Yivi's scheme is not the file that was signed. If this lasts, look for an outdated mirror or cache.`,
    );
  };
  const entries = await Promise.all(Object.keys(hashes).map(async (path) => [path, await textOf(path)]));
  const files: ByPath = Object.fromEntries(entries);
  return { signer, filesHash: hashOf(JSON.stringify(files)), files, scheme: readScheme(files) };
}
