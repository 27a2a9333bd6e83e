import { createPublicKey, type KeyObject } from 'node:crypto';
import { Refusal } from '../../../../protocol/errors.js';
import type { Settings } from '../../../runtime/settings/settings.js';
import { keyIdOf, readPem } from '../trusted-keys.js';

const MAX_FILE = { bytes: 16 * 1024, words: '16 KiB' };

/** The key that signs Yivi's production scheme. It is never fetched. */
const PINNED_KEY = `-----BEGIN PUBLIC KEY-----
MFkwEwYHKoZIzj0CAQYIKoZIzj0DAQcDQgAELzHV5ipBimWpuZIDaQQd+KmNpNop
dpBeCqpDwf+Grrw9ReODb6nwlsPJ/c/gqLnc+Y3sKOAJ2bFGI+jHBSsglg==
-----END PUBLIC KEY-----`;

export interface SchemeKey {
  key: KeyObject;
  /** `sha256:` and the key's hash. */
  signer: string;
}

export function takesYivi({ YIVI, PUBLIC_URL }: Settings): boolean {
  return YIVI && PUBLIC_URL !== undefined;
}

function refuse(problem: string): never {
  throw new Refusal(
    'setting_invalid',
    `YIVI_SCHEME_KEY ${problem}. It must name a PEM file with one P-256 public key.`,
  );
}

/** The key in force: the operator's, or else the pinned one. */
export async function schemeKey({ YIVI_SCHEME_KEY }: Pick<Settings, 'YIVI_SCHEME_KEY'>): Promise<SchemeKey> {
  const pem = YIVI_SCHEME_KEY ? await readPem(YIVI_SCHEME_KEY, MAX_FILE, refuse) : PINNED_KEY;
  let key: KeyObject;
  try {
    key = createPublicKey(pem);
  } catch {
    return refuse('is damaged');
  }
  if (key.asymmetricKeyDetails?.namedCurve !== 'prime256v1') refuse('holds another kind of key');
  return { key, signer: keyIdOf({ publicKey: key }) };
}

export async function schemeSigner(settings: Settings): Promise<string> {
  return (await schemeKey(settings)).signer;
}
