import jpeg from 'jpeg-js';
import { PNG } from 'pngjs';
import { describe, expect, it } from 'vitest';
import { outcome, outcomeOf } from '../../bots/lab/e2e/support/outcome.js';
import { after, MINUTE } from '../time.js';
import { createChallenge, spendChallenge } from './challenge.js';
import {
  decodeProofRequest,
  decodeRequest,
  encodeProofRequest,
  encodeRequest,
  formatConditions,
  parseConditions,
  satisfies,
} from './proof-request.js';
import { fromQrImage, toQrPng } from './qr.js';
import type { Credential, ProofRequest } from './types.js';

const now = new Date('2027-01-01T00:00:00Z');
const WRITTEN =
  'activeMember=false, credits>=30, startDate<=2024-01-31, roles=Board member, id="42", name="a, \\"b\\""';
const demand = {
  type: 'MembershipCredential',
  issuers: ['dns:club.example'],
  conditions: parseConditions(WRITTEN),
};
const request: ProofRequest = {
  audience: 'gate.example',
  verifierName: 'Zoë’s club 🎲',
  purpose: 'To let you in',
  ...createChallenge(now),
  demand,
  callbackUrl: 'https://gate.example/present',
};
const text = encodeProofRequest(request);

it('reads and writes conditions', () => {
  expect(demand.conditions.map(({ value }) => value)).toEqual([
    false,
    30,
    '2024-01-31',
    'Board member',
    '42',
    'a, "b"',
  ]);
  expect(formatConditions(demand.conditions)).toBe(WRITTEN);
  expect(parseConditions(' ')).toEqual([]);
  for (const bad of ['a', 'a=', 'a>1', 'a!=1', 'a==1', 'a>=soon', 'a.b=1', 'a="b']) {
    expect(
      outcome(() => parseConditions(bad)),
      bad,
    ).toBe('malformed');
  }
});

it('needs the type, the issuer and every condition', () => {
  const subject = {
    activeMember: false,
    credits: 30,
    startDate: '2024-01-31T10:00:00Z',
    roles: ['Board member'],
    id: '42',
    name: 'a, "b"',
  };
  const meets = (claims: object, changes = {}) =>
    satisfies(
      {
        types: [demand.type],
        issuer: 'dns:club.example',
        subject: { ...subject, ...claims },
        ...changes,
      } as unknown as Credential,
      demand,
    );
  expect(meets({})).toBe(true);
  for (const claims of [
    { activeMember: undefined },
    { credits: 29 },
    { credits: '30' },
    { startDate: '2024-02-01' },
    { startDate: '' },
    { roles: [] },
  ]) {
    expect(meets(claims)).toBe(false);
  }
  expect([meets({}, { types: ['Other'] }), meets({}, { issuer: 'dns:other.example' })]).toEqual([
    false,
    false,
  ]);
});

describe('a proof request', () => {
  it('round-trips until it expires', () => {
    expect(decodeProofRequest(`\`\`\`json\n${text}\n\`\`\``, now)).toEqual(request);
    expect(outcome(() => decodeProofRequest(text, after(now, 7 * MINUTE)))).toBe('expired');
  });

  it.each([
    ['"constraints":{', '"constraints":{"limit_disclosure":"required",', 'format_unsupported'],
    ['"input_descriptors"', '"submission_requirements":[],"input_descriptors"', 'format_unsupported'],
    ['"minimum"', '"exclusiveMinimum"', 'format_unsupported'],
    ['$.vc.type', '$..type', 'format_unsupported'],
    ['"challenge"', '"other"', 'malformed'],
    ['https://gate', 'http://gate', 'malformed'],
  ])('is refused when %s becomes %s', (from, to, code) => {
    expect(
      outcome(() =>
        decodeProofRequest(
          text.replace(from, () => to),
          now,
        ),
      ),
    ).toBe(code);
  });

  it('cannot write to the terminal', () => {
    expect(decodeProofRequest(text.replace('To let', '\\u001b[2JTo let'), now).purpose).toBe(
      ' [2JTo let you in',
    );
  });
});

describe('a request with fields', () => {
  const want = { type: 'IdentityCredential', conditions: [], required: false, fields: ['givenName'] };

  it('keeps them in Presentation Exchange, where a reader for one demand cannot', () => {
    const wants = [{ ...want, ...demand, required: true }];
    const written = encodeRequest({ ...request, wants });
    expect(decodeRequest(written, now).wants).toEqual(wants);
    expect(outcome(() => decodeProofRequest(written, now))).toBe('format_unsupported');
  });

  it("is written for Veriglob's SDK, unless that would drop an issuer or a condition", () => {
    const { demand: _, ...rest } = request;
    const sdk = { ...rest, shape: 'veriglob-sdk' as const, requestId: 'r-1', wants: [want] };
    expect(decodeRequest(encodeRequest(sdk), now)).toEqual(sdk);
    for (const more of [{ issuers: demand.issuers }, { conditions: demand.conditions }])
      expect(outcome(() => encodeRequest({ ...sdk, wants: [{ ...want, ...more }] }))).toBe(
        'format_unsupported',
      );
  });
});

it('spends a challenge once, within five minutes', async () => {
  const [first, second] = [createChallenge(now), createChallenge(now)];
  const open = [first, second];
  const take = async (nonce: string) => (open[0]?.nonce === nonce ? open.shift() : undefined);
  expect(await outcomeOf(spendChallenge({ take }, first.nonce, after(now, 5 * MINUTE)))).toBe('ok');
  expect(await outcomeOf(spendChallenge({ take }, first.nonce, now))).toBe('nonce_mismatch');
  expect(await outcomeOf(spendChallenge({ take }, second.nonce, after(now, 5 * MINUTE + 1)))).toBe('expired');
});

describe('QR codes', () => {
  it('round-trip as PNG and JPEG', async () => {
    const png = await toQrPng(text);
    expect(await fromQrImage(png)).toBe(text);
    expect(await fromQrImage(jpeg.encode(PNG.sync.read(png), 70).data)).toBe(text);
  }, 60_000);

  it('round-trip at every size', async () => {
    for (let length = 53; length <= 2953; length += 290) {
      const content = text
        .replace(/[^ -~]/g, '')
        .repeat(3)
        .slice(0, length);
      expect(await fromQrImage(await toQrPng(content))).toBe(content);
    }
  }, 60_000);

  it('refuse what is too large, damaged or blank', async () => {
    const png = await toQrPng('x');
    const huge = Buffer.from(png);
    huge.writeUInt32BE(1e6, 16);
    const hugeJpeg = jpeg.encode(PNG.sync.read(png)).data;
    const frame = hugeJpeg.indexOf(Buffer.from('ffc0', 'hex'));
    hugeJpeg.fill(0x7f, frame + 5, frame + 9);
    const blank = PNG.sync.write(new PNG({ width: 50, height: 50 }));
    const images = [huge, hugeJpeg, png.subarray(0, 20), blank, Buffer.from('GIF89a')];
    expect(await Promise.all(images.map((image) => outcomeOf(fromQrImage(image))))).toEqual([
      'too_large',
      'too_large',
      'malformed',
      'malformed',
      'format_unsupported',
    ]);
    expect(await outcomeOf(toQrPng('x'.repeat(3000)))).toBe('too_large');
  });
});
