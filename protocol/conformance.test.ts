import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { readShared, sharedDir } from '../bots/lab/e2e/support/shared.js';
import { DnsSandbox } from '../bots/lab/sandbox/dns.js';
import {
  answerKyuixRequest,
  createKeyResolver,
  createKyuixRequest,
  createTxtLookup,
  decodeRequest,
  decodeResponse,
  encodeToken,
  formatKeyRecord,
  type KyuixRequest,
  type KyuixResponse,
  keyRecordName,
  parsePrivateKey,
  verifyResponse,
} from './index.js';
import { canonicalJson } from './signature.js';

interface KyuixVectors {
  trust: string;
  providerPrivateKeyPkcs8: string;
  zone: Record<string, string[]>;
  cases: { name: string; at: string; request: string; response: string; expect: object }[];
}

describe.skipIf(!sharedDir)('Kyuix v1 vectors', () => {
  const read = () => readShared<KyuixVectors>('vectors/kyuix-v1/tokens.json');

  test('every case gets its verdict', async () => {
    const { trust, zone, cases } = read();
    const dns = await DnsSandbox.start();
    onTestFinished(() => dns.close());
    for (const [name, records] of Object.entries(zone)) dns.publish(name, records);
    const keys = createKeyResolver({ lookup: createTxtLookup({ servers: [dns.address] }) });
    expect(cases).not.toHaveLength(0);
    for (const { name, at, request, response, expect: expected } of cases) {
      const result = await verifyResponse(response, request, { trusted: [trust], keys, now: new Date(at) });
      expect.soft(result, name).toMatchObject(expected);
    }
  });

  test.each(['yes', 'no'])('our tokens and record for "%s" are the same bytes', (name) => {
    const { trust, zone, cases, providerPrivateKeyPkcs8 } = read();
    const vector = cases.find((each) => each.name === name)!;
    const key = parsePrivateKey(providerPrivateKeyPkcs8);
    const { requestId, issuerDomain, createdAt, displayText } = decodeRequest(vector.request) as KyuixRequest;
    const { issuedAt } = decodeResponse(vector.response) as KyuixResponse;
    const minAge = Number(displayText.replace(/\D/g, ''));
    const request = { ...createKyuixRequest({ minAge, issuerDomain, now: new Date(createdAt) }), requestId };
    const options = { answer: name === 'yes', providerDomain: trust, key, now: new Date(issuedAt) };
    expect(encodeToken(request)).toBe(vector.request);
    expect(encodeToken(answerKyuixRequest(request, options))).toBe(vector.response);
    expect([formatKeyRecord(key.publicKey)]).toEqual(zone[keyRecordName(trust)]);
  });
});

test.skipIf(!sharedDir)('canonical JSON matches the RFC 8785 vectors', () => {
  const folder = join(sharedDir!, 'vectors/jcs');
  const names = readdirSync(join(folder, 'input'));
  expect(names).not.toHaveLength(0);
  for (const name of names) {
    const canonical = Buffer.from(canonicalJson(readShared<object>(`vectors/jcs/input/${name}`)));
    expect.soft(canonical, name).toEqual(readFileSync(join(folder, 'output', name)));
  }
});
