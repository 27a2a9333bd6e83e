import { X509Certificate } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { cborDecode, cborEncode } from '@owf/mdoc';
import fc from 'fast-check';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { cutoffFor } from '../../../protocol/age.js';
import { after, DAY, MINUTE } from '../../../protocol/time.js';
import { checkAttestation } from '../../provider/sources/age-app/attestation.js';
import {
  browserTranscript,
  deviceRequest,
  newBrowserRequest,
  openSealed,
} from '../../provider/sources/age-app/by-browser.js';
import { readPosted } from '../../provider/sources/age-app/by-link.js';
import { anchorOf, readCertificates } from '../../provider/sources/age-app/certificates.js';
import { readList } from '../../provider/sources/age-app/list.js';
import { DOC_TYPE } from '../../provider/sources/age-app/profile.js';
import { keyIdOf } from '../../provider/sources/trusted-keys.js';
import { type Attestation, attest } from '../sandbox/age-app/attest.js';
import { type Issuer, newIssuer } from '../sandbox/age-app/issuer.js';
import { fileWith, newListSigner, pemOf, providersXml, signedList } from './support/issuer-lists.js';
import { outcome, outcomeOf } from './support/outcome.js';
import { readShared, sharedDir } from './support/shared.js';

const now = new Date();
const root = newIssuer('Root', { pathLimit: 0 });
const issuer = newIssuer('Signer', { parent: root });
const transcript = browserTranscript('info', 'https://age.example.test');
const made = (change: Partial<Attestation> = {}) =>
  attest({ issuer, claims: { age_over_18: true }, transcript, issuedAt: now, ...change });
const check = (bytes: Uint8Array) =>
  checkAttestation(bytes, { age: 18, transcript, trusted: [root.certificate], now });

function edited(edit: (document: any, response: any) => unknown) {
  const response: any = cborDecode(made());
  edit(response.get('documents')[0], response);
  return cborEncode(response);
}

describe.skipIf(!sharedDir)('outside vectors', () => {
  const text = (name: string) => readFileSync(join(sharedDir!, 'vectors/age-apps', name), 'utf8');
  const certificate = (name: string) => new X509Certificate(text(name));
  function checkVector(name: string, change = {}, edit = (hex: string) => hex) {
    const vector = readShared<any>(`vectors/age-apps/${name}.json`);
    return checkAttestation(Buffer.from(edit(vector.deviceResponseHex), 'hex'), {
      age: 18,
      transcript: browserTranscript(vector.handover.encryptionInfo, vector.handover.origin),
      trusted: [new X509Certificate(vector.trustAnchorPem)],
      now: new Date(vector.now),
      ...change,
    });
  }

  test("the profile's example is accepted, and we word its request alike", async () => {
    expect((await checkVector('eu-example')).fact).toEqual({ born: 'by', date: '2008-03-01' });
    expect(deviceRequest(18)).toBe(readShared<any>('vectors/age-apps/eu-example.json').deviceRequest);
  });

  test('another origin, anchor, date, value or docType is refused', async () => {
    const { encryptionInfo } = readShared<any>('vectors/age-apps/eu-example.json').handover;
    const value = Buffer.from('elementValue').toString('hex');
    const refusals = [
      checkVector('eu-example', { transcript: browserTranscript(encryptionInfo, 'https://example.test') }),
      checkVector('eu-example', { trusted: [root.certificate] }),
      checkVector('eu-example', { now: new Date('2026-05-07') }),
      checkVector('eu-example', {}, (hex) => hex.replace(`${value}f5`, `${value}f4`)),
      checkVector('other-doctype'),
    ];
    expect(await Promise.all(refusals.map(outcomeOf))).toEqual([
      'signature_invalid',
      'issuer_untrusted',
      'attestation_expired',
      'signature_invalid',
      'doctype_wrong',
    ]);
  });

  test("the Commission's test signer leads to its root until it expires", () => {
    const [signer, anchor] = [certificate('test-signer.pem'), certificate('test-root.pem')];
    expect(anchorOf([signer], [anchor], new Date('2026-09-24'))).toBe(anchor);
    expect(anchorOf([signer], [anchor], new Date('2026-09-25'))).toBeUndefined();
  });

  test('the acceptance list gives its recognized services until it is stale', () => {
    const [xml, signers] = [text('test-list.xml'), [certificate('test-list-signer.pem')]];
    const summer = new Date('2026-07-01');
    const { sequence, certificates, names } = readList(xml, signers, summer);
    expect([sequence, certificates.length, names.length]).toEqual([17, 11, 11]);
    expect(names).toEqual(expect.arrayContaining(['France Identité', 'AltID Credential Issuer TEST']));
    expect(outcome(() => readList(xml, signers, new Date('2026-12-16T13:30Z')))).toBe('list_stale');
    expect(outcome(() => readList(xml.replace('/deprecated', '/recognized'), signers, summer))).toBe(
      'list_signature_invalid',
    );
  });
});

describe('an attestation', () => {
  test('gives a bound for the age that was asked, and a no dates from its issue', async () => {
    const yes = { fact: { born: 'by', date: cutoffFor(18, now) }, issuer: keyIdOf(root.certificate) };
    expect(await check(made())).toEqual(yes);
    expect(await check(made({ claims: { age_over_21: true, age_over_65: false } }))).toEqual(yes);
    const issuedAt = after(now, -60 * DAY);
    const younger = await check(made({ claims: { age_over_16: false, age_over_18: false }, issuedAt }));
    expect(younger.fact).toEqual({ born: 'after', date: cutoffFor(16, issuedAt) });
    expect((await check(made({ claims: { age_over_18: false }, issuedAt }))).fact).toEqual({
      born: 'after',
      date: cutoffFor(18, issuedAt),
    });
  });

  const auth = (document: any) => document.get('deviceSigned').get('deviceAuth');
  test.each([
    ['no documents', 'age_missing', () => edited((_, response) => response.delete('documents'))],
    [
      'two documents',
      'response_malformed',
      () => edited((one, response) => response.get('documents').push(one)),
    ],
    [
      'a forged issuer signature',
      'signature_invalid',
      () => made({ issuer: { ...issuer, privateKey: root.privateKey } }),
    ],
    [
      'a forged device signature',
      'signature_invalid',
      () => edited((one) => auth(one).get('deviceSignature')[3].reverse()),
    ],
    [
      'a device MAC',
      'signature_invalid',
      () =>
        edited((one) =>
          auth(one)
            .set('deviceMac', [cborEncode(new Map([[1, 5]])), new Map(), null, Buffer.alloc(32)])
            .delete('deviceSignature'),
        ),
    ],
    [
      "another request's transcript",
      'signature_invalid',
      () => made({ transcript: browserTranscript('other', 'x') }),
    ],
    ['a signed docType that differs', 'doctype_wrong', () => made({ extra: { docType: 'other' } })],
    [
      'a digest that differs',
      'signature_invalid',
      () => made({ extra: { valueDigests: { [DOC_TYPE]: new Map([[0, Buffer.alloc(32)]]) } } }),
    ],
    [
      "a root that has only the trusted one's name",
      'issuer_untrusted',
      () => made({ issuer: newIssuer('Signer', { parent: newIssuer('Root', { pathLimit: 0 }) }) }),
    ],
    [
      'an expired signer',
      'attestation_expired',
      () => made({ issuer: newIssuer('Old', { parent: root, until: after(now, -DAY) }) }),
    ],
    ['a clock that is three minutes slow', 'clock_wrong', () => made({ issuedAt: after(now, 3 * MINUTE) })],
    ['only a lower age', 'age_missing', () => made({ claims: { age_over_16: true } })],
    ['a value that is text', 'age_missing', () => made({ claims: { age_over_18: 'true' } })],
    ['ages that disagree', 'age_missing', () => made({ claims: { age_over_18: true, age_over_16: false } })],
    ['a huge declared length', 'response_malformed', () => Buffer.from('9a06000000', 'hex')],
    ['endless nesting', 'response_malformed', () => Buffer.alloc(24_000, 0x81)],
  ])('with %s is refused', async (_, code, bytes) => {
    expect(await outcomeOf(check(bytes()))).toBe(code);
  });

  test('cannot keep the decoder busy with a big integer', () => {
    expect(() => cborDecode(Buffer.from('c24101', 'hex'))).toThrow('big integer');
  });

  test('never makes us fetch its status address', async () => {
    const fetched = vi.spyOn(globalThis, 'fetch').mockRejectedValue(new Error('fetched'));
    onTestFinished(() => fetched.mockRestore());
    const status = { status_list: { idx: 1, uri: 'https://status.example.test/1' } };
    expect(await outcomeOf(check(made({ extra: { status } })))).toBe('ok');
    expect(fetched).not.toHaveBeenCalled();
  });
});

test('a chain passes only through authorities, within their path limits', () => {
  const leads = (chain: Issuer[], trusted: Issuer) =>
    anchorOf(
      chain.map(({ certificate }) => certificate),
      [trusted.certificate],
      now,
    ) !== undefined;
  const through = (top: Issuer, pathLimit?: number) => {
    const middle = newIssuer('Middle', { parent: top, pathLimit });
    return leads([newIssuer('Signer', { parent: middle }), middle], top);
  };
  const tall = newIssuer('Tall', { pathLimit: 1 });
  expect([through(tall, 0), through(tall), through(root, 0)]).toEqual([true, false, false]);
  expect([leads([issuer], issuer), leads([newIssuer('Child', { parent: issuer })], issuer)]).toEqual([
    true,
    false,
  ]);
  expect(leads([newIssuer('Stranger'), root], root)).toBe(false);
});

test('a PEM file is read as Windows saves it, and refused whole when damaged', async () => {
  const pem = pemOf(root, issuer);
  const read = (content: string | Buffer) => readCertificates('FILE', fileWith(content));
  expect(await read(Buffer.from(`\uFEFF# Ours\n${pem}`.replaceAll('\n', '\r\n'), 'utf16le'))).toHaveLength(2);
  for (const content of ['', pem.slice(0, -100), pem.repeat(2000)])
    expect(await outcomeOf(read(content))).toBe('setting_invalid');
});

describe('a list', () => {
  const signer = newListSigner();
  const read = (xml: string) => readList(xml, [issuer.certificate, signer.certificate], now);
  const xml = signedList(signer, 1, [root], { more: providersXml([issuer], 'deprecated') });
  const listed = [root.certificate.raw.toString('base64')];

  test('gives only what is recognized and signed', () => {
    const smuggled = xml.replace('</Signature>', `<Object>${providersXml([issuer])}</Object></Signature>`);
    expect([read(xml).certificates, read(smuggled).certificates]).toEqual([listed, listed]);
  });

  test.each([
    ['a stranger for a signer', 'list_signer_unknown', () => signedList(newListSigner(), 1, [root])],
    [
      "a pinned signer's name only",
      'list_signature_invalid',
      () => signedList({ ...signer, privateKey: newListSigner().privateKey }, 1, [root]),
    ],
    [
      'a signature over one part',
      'list_signature_invalid',
      () => signedList(signer, 1, [root], { covers: '/*/*[1]' }),
    ],
    ['no signature', 'list_malformed', () => xml.replace(/<Signature.*Signature>/s, '')],
    ['a DOCTYPE', 'list_malformed', () => `<!DOCTYPE a>${xml}`],
  ])('with %s is refused', (_, code, list) => {
    expect(outcome(() => read(list()))).toBe(code);
  });

  test('fuzzed, is refused or says the same', () => {
    fc.assert(
      fc.property(fc.nat(xml.length), fc.nat(9), fc.string(), (at, cut, text) => {
        outcome(() =>
          expect(read(xml.slice(0, at) + text + xml.slice(at + cut)).certificates).toEqual(listed),
        );
      }),
    );
  });
});

test('fuzzed responses are refused with a code, and a no never becomes a yes', async () => {
  const no = made({ claims: { age_over_18: false } });
  const { privateKey } = newBrowserRequest();
  const bytes = fc.uint8Array({ maxLength: 80 });
  const property = fc.asyncProperty(
    fc.nat(no.length - 1),
    fc.nat(255),
    bytes,
    fc.json(),
    async (at, byte, noise, json) => {
      await outcomeOf(check(no.with(at, byte)).then(({ fact }) => expect(fact.born).toBe('after')));
      const sealed = cborEncode(['dcapi', { enc: noise, cipherText: noise }]);
      const refusals = [
        check(noise),
        check(no.subarray(0, at)),
        readPosted(new URLSearchParams({ vp_token: json })).then(check),
        ...[noise, sealed].map((each) =>
          openSealed(Buffer.from(each).toString('base64url'), privateKey, transcript),
        ),
      ];
      expect(await Promise.all(refusals.map(outcomeOf))).not.toContain('ok');
    },
  );
  await fc.assert(property, { numRuns: 300 });
});

test.each(['{"proof_of_age":["AQID"]}', '{"proof_of_age":"AQID"}', '["AQID"]', '"AQID"', 'AQID'])(
  'a vp_token may be %s',
  async (vp_token) => {
    expect([...(await readPosted(new URLSearchParams({ vp_token })))]).toEqual([1, 2, 3]);
  },
);
