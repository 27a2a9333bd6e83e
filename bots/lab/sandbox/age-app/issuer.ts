import {
  generateKeyPairSync,
  type KeyObject,
  type KeyPairKeyObjectResult,
  randomBytes,
  sign,
  X509Certificate,
} from 'node:crypto';
import { after, DAY } from '../../../../protocol/time.js';

/** Throwaway certificates. Node reads X.509, but cannot write it. */

export interface Issuer {
  name: string;
  certificate: X509Certificate;
  privateKey: KeyObject;
}

interface Options {
  /** It signs for itself without one. */
  parent?: Issuer;
  /** Makes it an authority, with at most so many others beneath it. */
  pathLimit?: number;
  until?: Date;
  keys?: KeyPairKeyObjectResult;
}

export const newKeys = (): KeyPairKeyObjectResult => generateKeyPairSync('ec', { namedCurve: 'P-256' });

const hex = (text: string): Buffer => Buffer.from(text, 'hex');
const ECDSA_SHA256 = hex('300a06082a8648ce3d040302');

function der(tag: number, ...parts: Buffer[]): Buffer {
  const body = Buffer.concat(parts);
  const { length } = body;
  const long = length < 256 ? [0x81, length] : [0x82, length >> 8, length & 255];
  return Buffer.concat([Buffer.from([tag, ...(length < 128 ? [length] : long)]), body]);
}

const sequence = (...parts: Buffer[]): Buffer => der(0x30, ...parts);
const time = (date: Date): Buffer => der(0x18, Buffer.from(date.toISOString().replace(/[-:T]|\.\d+/g, '')));

function distinguishedName(name: string): Buffer {
  const country = sequence(hex('0603550406'), der(0x13, Buffer.from('EU')));
  const common = sequence(hex('0603550403'), der(0x0c, Buffer.from(name)));
  return sequence(der(0x31, country), der(0x31, common));
}

export function newIssuer(
  name: string,
  { parent, pathLimit, until = after(new Date(), 365 * DAY), keys = newKeys() }: Options = {},
): Issuer {
  const authority = pathLimit === undefined ? [] : [hex('0101ff'), der(0x02, Buffer.from([pathLimit]))];
  const body = sequence(
    hex('a003020102'), // Version 3.
    der(0x02, hex('01'), randomBytes(8)),
    ECDSA_SHA256,
    distinguishedName(parent?.name ?? name),
    sequence(time(after(new Date(), -365 * DAY)), time(until)),
    distinguishedName(name),
    keys.publicKey.export({ type: 'spki', format: 'der' }),
    der(0xa3, sequence(sequence(hex('0603551d130101ff'), der(0x04, sequence(...authority))))), // Basic constraints.
  );
  const signature = der(0x03, hex('00'), sign('sha256', body, (parent ?? keys).privateKey));
  return {
    name,
    certificate: new X509Certificate(sequence(body, ECDSA_SHA256, signature)),
    privateKey: keys.privateKey,
  };
}
