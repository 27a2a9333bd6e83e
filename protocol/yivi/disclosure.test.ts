import { describe, expect, test, vi } from 'vitest';
import { outcomeOf } from '../../bots/lab/e2e/support/outcome.js';
import {
  ATTRIBUTES,
  encodeValue,
  issueCredential,
  type YiviDocument,
} from '../../bots/lab/sandbox/yivi/credential.js';
import { IssuerKey } from '../../bots/lab/sandbox/yivi/issuer-key.js';
import { type Disclosure, type Parts, type ProofOptions, prove } from '../../bots/lab/sandbox/yivi/prove.js';
import { after, DAY, HOUR, MINUTE } from '../time.js';
import { checkDisclosure } from './disclosure.js';
import { commitmentOf, holds } from './equation.js';
import { readDescription, readIssuerKey } from './files.js';
import { derInteger, hashSequence, inverseOf, productOf, toBytes, toNumber } from './numbers.js';
import { readProof } from './proof.js';
import { holdsInWorker, LIMITS } from './queue.js';
import type { Scheme } from './scheme.js';

const WEEK = 7 * DAY;
/** A Thursday, on which Yivi's weeks begin. */
const START = new Date('2026-12-17');
const NOW = after(START, 3 * DAY);
const NONCE = 'zVQJMG6TKZwfcv5TExFVSQ==';
const OVER_18 = 'pbdf.pbdf.passport.over18';
const NUMBER = 'pbdf.pbdf.passport.documentNumber';
/** Where a passport has `over18`, and its last attribute. */
const [AT, LAST] = [15, 19];
const [YES, NO] = [encodeValue('Yes'), encodeValue('No')];
const CHILD = { born: '2013-01-01' };

const issuer = new IssuerKey(7, { expires: after(START, 4 * WEEK) });
const key = readIssuerKey(issuer.toXml())!;
const scheme: Scheme = {
  signedAt: START,
  keys: new Map([[7, key]]),
  unusableKeys: [],
  credentials: new Map(Object.entries(ATTRIBUTES).map(([kind, names]) => [`pbdf.pbdf.${kind}`, names])),
};

interface Case extends ProofOptions {
  document?: Partial<YiviDocument>;
  signer?: IssuerKey;
  shows?: string[];
  asks?: string[];
  nonce?: string;
  now?: Date;
  /** Changes the proof after it was made. */
  edit?(proof: Disclosure['proofs'][0] & Record<string, unknown>, body: any): void;
}

const base64 = (number: bigint) => toBytes(number).toString('base64');
const numberIn = (text: string) => toNumber(Buffer.from(text, 'base64'));

function made({ document, signer = issuer, shows = [OVER_18], nonce = NONCE, edit, ...options }: Case = {}) {
  const body = prove(
    issueCredential(signer, { born: '1990-01-01', at: NOW, ...document }),
    shows,
    nonce,
    options,
  );
  edit?.(body.proofs[0] as never, body);
  return body;
}

function check(body: unknown, { asks = [OVER_18], now = NOW }: Case = {}, equation = holds) {
  const oneOf = [['pbdf.pbdf.drivinglicence.over18'], asks];
  return checkDisclosure(body, { nonce: NONCE, oneOf }, scheme, now, equation);
}

/** The notes' equation with none of the rules around it, to show that a rule alone refuses a proof. */
function bareEquationHolds({ proofs: [proof] }: Disclosure) {
  const [c, A] = [numberIn(proof!.c), numberIn(proof!.A)];
  const powers = (record: Record<string, string>, times: bigint) =>
    Object.entries(record).map(([index, text]): [bigint, bigint] => [
      key.bases[Number(index)] ?? 1n,
      times * numberIn(text),
    ]);
  const T = productOf(
    [
      [A, (c << 644n) + numberIn(proof!.e_response)],
      [inverseOf(key.Z, key.n)!, c],
      [key.S, numberIn(proof!.v_response)],
      ...powers(proof!.a_disclosed, c),
      ...powers(proof!.a_responses, 1n),
    ],
    key.n,
  );
  return c === hashSequence([4n, 1n, A, T, numberIn(NONCE)].map(derInteger));
}

function move(from: keyof Parts, index: number, to?: keyof Parts, as = String(index)) {
  return (parts: Parts) => {
    const value = parts[from][index]!;
    delete parts[from][index];
    if (to) parts[to][as] = value;
  };
}

/** Shows a child's "No" as "Yes", and hides the difference under this index. */
const yesWithRemainderAt = (index: string): Case => ({
  document: CHILD,
  split({ disclosed, hidden }) {
    [disclosed[AT], hidden[index]] = [YES, NO - YES];
  },
});

describe('a genuine proof', () => {
  test('gives what was asked for, and drops the rest', async () => {
    const body = made({
      document: { number: 'X123' },
      shows: [OVER_18, NUMBER, 'pbdf.pbdf.passport.dateOfBirth'],
    });
    expect(await check(body, { asks: [OVER_18, NUMBER] })).toEqual({
      credential: 'pbdf.pbdf.passport',
      signedAt: START,
      values: { over18: 'Yes', documentNumber: 'X123' },
    });
  });

  test("is read in its own credential's order", async () => {
    const body = made({
      document: { ...CHILD, kind: 'drivinglicence' },
      shows: ['pbdf.pbdf.drivinglicence.over18'],
    });
    expect(await check(body)).toMatchObject({
      credential: 'pbdf.pbdf.drivinglicence',
      values: { over18: 'No' },
    });
  });

  test('is not read by where it says that the answer is', async () => {
    const body = made({ document: CHILD, shows: ['pbdf.pbdf.passport.over12', OVER_18] });
    body.indices = [[{ cred: 0, attr: AT - 2 }]];
    expect((await check(body)).values).toEqual({ over18: 'No' });
  });

  test.each([31, 32, 33, 200])(
    'may disclose %i bytes, which past 256 bits are signed as a hash',
    async (length) => {
      const number = 'Z'.repeat(length);
      const body = made({ document: { number }, shows: [NUMBER] });
      expect((await check(body, { asks: [NUMBER] })).values).toEqual({ documentNumber: number });
    },
  );

  test.each<[string, Case]>([
    [
      'from before the last attributes were added',
      { document: { alter: (numbers) => void numbers.splice(AT + 1) } },
    ],
    [
      'with an absent attribute that was not asked for',
      { document: { values: { documentNumber: null } }, shows: [OVER_18, NUMBER] },
    ],
    ['with the longest responses that Yivi allows', { bits: { e: 505, a: 641, v: 3205 } }],
    ['after its key has expired', { now: after(START, 30 * WEEK) }],
    ['in the last moment of its credential', { now: after(START, 52 * WEEK - 1) }],
    ['from an issuer whose week began minutes before ours', { now: after(START, -3 * MINUTE) }],
  ])('passes %s', async (_, each) => {
    expect(await outcomeOf(check(made(each), each))).toBe('ok');
  });
});

test.each<[string, string, Case]>([
  ['a second proof', 'proof_malformed', { edit: (proof, body) => body.proofs.push(proof) }],
  ['an attribute both hidden and disclosed', 'proof_malformed', yesWithRemainderAt('15')],
  ...['015', '+15', '15.0', ' 15', '0xf', '1.5e1'].map((index): [string, string, Case] => [
    `a remainder hidden at "${index}"`,
    'proof_malformed',
    yesWithRemainderAt(index),
  ]),
  ['an index with a leading zero', 'proof_malformed', { split: move('hidden', 3, 'hidden', '03') }],
  ['a gap', 'proof_malformed', { document: { values: { firstName: null } }, split: move('hidden', 5) }],
  ['a disclosed secret', 'proof_malformed', { split: move('hidden', 0, 'disclosed') }],
  ['hidden metadata', 'proof_malformed', { split: move('disclosed', 1, 'hidden') }],
  ['metadata of version 2', 'proof_malformed', { document: { metadata: { version: 2 } } }],
  [
    'metadata of 25 bytes',
    'proof_malformed',
    { document: { alter: (numbers) => void numbers.splice(1, 1, numbers[1]! << 8n) } },
  ],
  [
    'a proof against revocation',
    'proof_malformed',
    { edit: (proof) => Object.assign(proof, { nonrev_proof: {} }) },
  ],
  ['a proof of a range', 'proof_malformed', { edit: (proof) => Object.assign(proof, { rangeproofs: {} }) }],
  ['another field', 'proof_malformed', { edit: (_, body) => Object.assign(body, { nonce: NONCE }) }],
  [
    'a number that is not base64',
    'proof_malformed',
    { edit: (proof) => Object.assign(proof, { c: ` ${proof.c.slice(0, -1)}` }) },
  ],
  ['a very long v_response', 'proof_malformed', { bits: { v: 4200 } }],
  ['a very long a_response', 'proof_malformed', { bits: { a: 800 } }],
  ['a very long e_response', 'proof_malformed', { bits: { e: 800 } }],
  ['a very long A', 'proof_malformed', { A: (A, n) => A + (n << 32n) }],
  ['an e_response one bit too long', 'proof_invalid', { bits: { e: 506 } }],
  ['a_responses one bit too long', 'proof_invalid', { bits: { a: 642 } }],
  ['an A above n', 'proof_invalid', { A: (A, n) => A + n }],
  [
    'more attributes than the key has bases',
    'proof_invalid',
    { split: ({ disclosed }) => Object.assign(disclosed, { [LAST + 1]: YES }) },
  ],
  [
    'a credential that was not asked for',
    'credential_wrong',
    { document: { kind: 'idcard' }, shows: ['pbdf.pbdf.idcard.over18'] },
  ],
  [
    'a demo credential, even if asked for',
    'credential_wrong',
    {
      document: { metadata: { credentialId: 'irma-demo.pbdf.passport' } },
      asks: ['irma-demo.pbdf.passport.over18'],
    },
  ],
  ['an unknown key', 'key_unknown', { document: { metadata: { keyCounter: 8 } } }],
  ['an expired credential', 'credential_expired', { now: after(START, 52 * WEEK) }],
  [
    'a credential signed after its key expired',
    'credential_expired',
    { document: { at: after(START, 5 * WEEK) }, now: after(START, 6 * WEEK) },
  ],
  ['a signing week in the future', 'clock_wrong', { now: after(START, -2 * HOUR) }],
  [
    'a signing week past any date',
    'clock_wrong',
    { document: { alter: (numbers) => void numbers.splice(1, 1, numbers[1]! | (0xffffffn << 160n)) } },
  ],
  ['the answer kept hidden', 'attribute_missing', { shows: [] }],
  ['the answer for another age', 'attribute_missing', { shows: ['pbdf.pbdf.passport.over12'] }],
  ['one of two attributes', 'attribute_missing', { asks: [OVER_18, NUMBER] }],
  ['an attribute that the scheme lacks', 'attribute_missing', { asks: ['pbdf.pbdf.passport.over19'] }],
  ['an absent answer', 'attribute_missing', { document: { values: { over18: null } } }],
  ['an empty answer', 'attribute_missing', { document: { values: { over18: '' } } }],
  [
    'a "Yes" that is marked absent',
    'attribute_missing',
    { document: { alter: (numbers) => void numbers.splice(AT, 1, YES - 1n) } },
  ],
  [
    'an answer that is not text',
    'attribute_missing',
    { document: { alter: (numbers) => void numbers.splice(AT, 1, 0x1ffn) } },
  ],
])('though the equation holds, %s is refused as %s', async (_, code, each) => {
  const body = made(each);
  expect(bareEquationHolds(body)).toBe(true);
  expect(await outcomeOf(check(body, each))).toBe(code);
});

test.each<[string, Case]>([
  ['for another nonce', { nonce: 'AAECAwQFBgcICQoLDA0ODw==' }],
  ['for another context', { context: 'Ag==' }],
  ["under a stranger's key of the same number", { signer: new IssuerKey(7) }],
  [
    'whose "No" was changed',
    { document: CHILD, edit: (proof) => Object.assign(proof.a_disclosed, { [AT]: base64(YES) }) },
  ],
  [
    'whose validity was lengthened',
    {
      edit: ({ a_disclosed }) =>
        Object.assign(a_disclosed, { 1: base64(numberIn(a_disclosed[1]!) + (1n << 144n)) }),
    },
  ],
  ['with its last attribute dropped', { edit: (proof) => delete proof.a_responses[LAST] }],
  ...['c', 'A', 'e_response', 'v_response'].map((name): [string, Case] => [
    `with another ${name}`,
    { edit: (proof) => Object.assign(proof, { [name]: base64(numberIn(proof[name] as string) ^ 1n) }) },
  ]),
])('a proof %s is invalid', async (_, each) => {
  expect(await outcomeOf(check(made(each)))).toBe('proof_invalid');
});

test.each([
  ['0', 0n],
  ['n', key.n],
])('an A of %s, with which anyone can satisfy the equation, is refused', async (_, A) => {
  const c = hashSequence([4n, 1n, A, 0n, numberIn(NONCE)].map(derInteger));
  const body = made({ edit: (proof) => Object.assign(proof, { A: base64(A), c: base64(c) }) });
  expect(bareEquationHolds(body)).toBe(true);
  expect(await outcomeOf(check(body))).toBe('proof_invalid');
});

test('an A of 1, or one that shares a factor with n, has no commitment', () => {
  const proof = readProof(made());
  for (const A of [1n, (issuer as any).p]) expect(commitmentOf({ ...proof, A }, key)).toBeUndefined();
});

test('what is malformed never reaches the equation, and is not quoted', async () => {
  const equation = vi.fn(holds);
  const long = Buffer.alloc(1_000_000, 'SECRET').toString('base64');
  const changes = [
    ...[-1, 1, '-1', null, undefined, long].flatMap((value) =>
      ['c', 'A', 'e_response', 'v_response'].map((name) => ({ [name]: value })),
    ),
    ...[null, [], {}].flatMap((value) => [{ a_responses: value }, { a_disclosed: value }]),
  ];
  const [proof] = made().proofs;
  const others = [
    { a_disclosed: { ...proof!.a_disclosed, [AT]: long } },
    { a_responses: { ...proof!.a_responses, '-1': 'AQ==' } },
  ];
  const bodies = [...changes, ...others].map((change) => ({ proofs: [{ ...proof, ...change }] }));
  for (const body of [undefined, null, 'SECRET', [], {}, { proofs: [] }, { proofs: [null] }, ...bodies])
    await expect(check(body, {}, equation)).rejects.toMatchObject({
      code: 'proof_malformed',
      message: 'This is not one Yivi proof in the form that was asked for.',
    });
  expect(equation).not.toHaveBeenCalled();
});

test('the worker takes a bounded number of proofs, and then more', async () => {
  const statement = { proof: { ...readProof(made()), A: 0n }, key, nonce: 0n };
  const outcomes = Array.from({ length: LIMITS.queue + 1 }, () => outcomeOf(holdsInWorker(statement)));
  expect(await Promise.all(outcomes)).toEqual([...Array(LIMITS.queue).fill('ok'), 'busy']);
  expect(await holdsInWorker({ proof: readProof(made()), key, nonce: numberIn(NONCE) })).toBe(true);
});

test("a description's attributes keep their places, whatever is commented out or has no name", () => {
  const xml = `<IssueSpecification><Attributes><!-- <Attribute id="old"/> --><Attribute revocation="true"/>
    <Attribute displayIndex="0" id='over18'><Name><en>18+</en></Name></Attribute></Attributes></IssueSpecification>`;
  expect(readDescription(xml)).toEqual(['', 'over18']);
  expect(() => readDescription(xml.slice(0, -30))).toThrow('cannot be read');
});
