import { randomBytes } from 'node:crypto';
import { DAY } from '../../../../protocol/time.js';
import type { IssuerKey, Signature } from './issuer-key.js';
import { randomNumber, sha256, toNumber } from './numbers.js';

export type DocumentKind = 'passport' | 'idcard' | 'drivinglicence';

export interface YiviDocument {
  kind?: DocumentKind;
  /** YYYY-MM-DD. */
  born: string;
  /** When the chip was read. The answers are those of that day. */
  at: Date;
  number?: string;
  country?: string;
  validWeeks?: number;
  /** The rest are for credentials that the real issuer would not sign. `null` leaves a value absent. */
  values?: Record<string, string | null>;
  metadata?: { version?: number; keyCounter?: number; credentialId?: string };
  /** Changes the numbers just before they are signed. */
  alter?(numbers: bigint[]): void;
}

export interface YiviCredential {
  /** Such as `pbdf.pbdf.passport`. */
  id: string;
  /** The holder's secret, the metadata, and then the values. */
  numbers: bigint[];
  /** The id of each attribute, with its index among the numbers. */
  indices: Map<string, number>;
  values: Record<string, string | null>;
  expires: Date;
  key: IssuerKey;
  signature: Signature;
}

const WEEK = 7 * DAY;
const AGES = [12, 16, 18, 21, 65];
const ANSWERS = AGES.map((age) => `over${age}`);
const TRAVEL_DOCUMENT = [
  ...['photo', 'documentNumber', 'documentType', 'firstName', 'lastName', 'nationality', 'dateOfBirth'],
  ...['yearOfBirth', 'dateOfExpiry', 'gender', 'country', ...ANSWERS, 'isEuCitizen', 'activeAuthentication'],
];

/** In the order of the real scheme. */
export const ATTRIBUTES: Record<DocumentKind, string[]> = {
  passport: TRAVEL_DOCUMENT,
  idcard: TRAVEL_DOCUMENT,
  drivinglicence: [
    ...['documentNumber', 'firstName', 'lastName', 'issuingAuthority', 'issuingMemberState', 'dateOfBirth'],
    ...['placeOfBirth', 'yearOfBirth', 'dateOfExpiry', ...ANSWERS, 'activeAuthentication', 'photo'],
  ],
};

/** The lowest bit says that there is a value. */
export const encodeValue = (value: string | null): bigint =>
  value === null ? 0n : (toNumber(Buffer.from(value)) << 1n) | 1n;

function valuesOf({
  born,
  at,
  number,
  country = 'NLD',
  values,
}: YiviDocument): Record<string, string | null> {
  const [year, today] = [born.slice(0, 4), at.toISOString().slice(0, 10)];
  const answer = (age: number): string => (`${Number(year) + age}${born.slice(4)}` <= today ? 'Yes' : 'No');
  return {
    photo: randomBytes(96).toString('base64'),
    documentNumber: number ?? `N${randomBytes(4).toString('hex').toUpperCase()}`,
    dateOfBirth: born,
    yearOfBirth: year,
    country,
    issuingMemberState: country,
    activeAuthentication: 'Yes',
    ...Object.fromEntries(AGES.map((age) => [`over${age}`, answer(age)])),
    ...values,
  };
}

export function issueCredential(key: IssuerKey, document: YiviDocument): YiviCredential {
  const { kind = 'passport', validWeeks = 52 } = document;
  const id = `pbdf.pbdf.${kind}`;
  const { version = 3, keyCounter = key.counter, credentialId = id } = document.metadata ?? {};
  const week = Math.floor(document.at.getTime() / WEEK);
  const metadata = Buffer.alloc(24, version);
  metadata.writeUIntBE(week, 1, 3);
  metadata.writeUInt16BE(validWeeks, 4);
  metadata.writeUInt16BE(keyCounter, 6);
  sha256(credentialId).copy(metadata, 8, 0, 16);

  const [names, values] = [ATTRIBUTES[kind], valuesOf(document)];
  const encoded = names.map((name) => encodeValue(values[name] === undefined ? 'Simulated' : values[name]));
  const numbers = [randomNumber(255), toNumber(metadata), ...encoded];
  document.alter?.(numbers);
  return {
    id,
    numbers,
    indices: new Map(names.map((name, place) => [`${id}.${name}`, place + 2])),
    values,
    expires: new Date((week + validWeeks) * WEEK),
    key,
    signature: key.sign(numbers),
  };
}
