import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { outcome } from '../../bots/lab/e2e/support/outcome.js';
import { readShared, sharedDir } from '../../bots/lab/e2e/support/shared.js';
import { COUNTRY_ATTRIBUTES } from '../../bots/provider/sources/yivi/question.js';
import { schemeKey } from '../../bots/provider/sources/yivi/settings.js';
import { checkDisclosure } from './disclosure.js';
import { commitmentOf, holds } from './equation.js';
import { readIssuerKey } from './files.js';
import { der, derInteger, hashSequence, sha256, toNumber } from './numbers.js';
import { metadataOf, readProof } from './proof.js';
import { holdsInWorker } from './queue.js';
import { readIndex, readScheme } from './scheme.js';

const file = (path: string) => readFileSync(join(sharedDir!, 'vectors/yivi', path));
const base64 = (text: string) => Buffer.from(text, 'base64');

async function productionScheme(index = file('pbdf/index')) {
  const { key } = await schemeKey({});
  const hashes = readIndex(index, file('pbdf/index.sig'), key, Object.keys(COUNTRY_ATTRIBUTES));
  const files = Object.entries(hashes).map(([path, hash]) => {
    expect(sha256(file(`pbdf/${path}`)).toString('hex')).toBe(hash);
    return [path, file(`pbdf/${path}`).toString()];
  });
  return readScheme(Object.fromEntries(files));
}

describe.skipIf(!sharedDir)("Yivi's own", () => {
  test('scheme is signed by the pinned key, and its keys of other sizes spoil nothing', async () => {
    const { signedAt, keys, unusableKeys, credentials } = await productionScheme();
    expect(signedAt).toEqual(new Date(1782312525_000));
    expect([[...keys.keys()], unusableKeys]).toEqual([
      [10, 9, 8, 7, 6, 5, 4, 3, 2],
      [1, 0],
    ]);
    expect(keys.get(10)!.expiresAt.toISOString()).toMatch(/^2027-01-07/);
    expect(
      Object.fromEntries(
        [...credentials].map(([id, names]) => [id, [names.indexOf('over18'), names.length]]),
      ),
    ).toEqual({
      'pbdf.pbdf.passport': [13, 18],
      'pbdf.pbdf.idcard': [13, 18],
      'pbdf.pbdf.drivinglicence': [11, 16],
    });
    for (const [id, country] of Object.entries(COUNTRY_ATTRIBUTES))
      expect(credentials.get(id)).toContain(country);
  });

  test('index is refused with one byte added, or with a damaged signature', async () => {
    const longer = Buffer.concat([file('pbdf/index'), Buffer.from('\n')]);
    await expect(productionScheme(longer)).rejects.toMatchObject({ code: 'scheme_signature_invalid' });
    const { key } = await schemeKey({});
    for (const signature of [Buffer.alloc(0), Buffer.from('<html>')])
      expect(outcome(() => readIndex(file('pbdf/index'), signature, key, []))).toBe(
        'scheme_signature_invalid',
      );
  });

  test('demo disclosure holds for its nonce alone, and the production scheme does not accept it', async () => {
    const { nonce, credential, disclosure } = readShared<any>('vectors/yivi/demo-disclosure.json');
    const key = readIssuerKey(file('demo-key.xml').toString())!;
    const scheme = {
      signedAt: new Date(),
      keys: new Map([[2, key]]),
      unusableKeys: [],
      credentials: new Map([[credential, ['university', 'studentCardNumber', 'studentID', 'level']]]),
    };
    const asked = { nonce, oneOf: [[`${credential}.studentID`]] };
    const now = new Date('2021-01-01');
    expect(await checkDisclosure(disclosure, asked, scheme, now, holdsInWorker)).toEqual({
      credential,
      signedAt: new Date('2020-02-27'),
      values: { studentID: '456' },
    });
    await expect(
      checkDisclosure(disclosure, { ...asked, nonce: 'AQ==' }, scheme, now, holdsInWorker),
    ).rejects.toMatchObject({ code: 'proof_invalid' });
    await expect(
      checkDisclosure(disclosure, asked, await productionScheme(), now, holds),
    ).rejects.toMatchObject({ code: 'credential_wrong' });
  });

  test('production signature holds under key 5 alone, and is no disclosure', async () => {
    const signed = readShared<any>('vectors/yivi/production-signature.json');
    const proof = readProof({ proofs: signed.signature, indices: signed.indices });
    const { keys } = await productionScheme();
    const nonce = hashSequence([
      derInteger(toNumber(base64(signed.nonce))),
      derInteger(toNumber(sha256(signed.message))),
      der(0x04, base64(signed.timestamp.Sig.Data)),
    ]);
    const challengeUnder = (counter: number) => {
      const values = [4n, 1n, proof.A, commitmentOf(proof, keys.get(counter)!) ?? 0n, nonce];
      return hashSequence([der(0x01, Buffer.of(0xff)), ...values.map(derInteger)]);
    };
    expect(metadataOf(proof).keyCounter).toBe(5);
    expect(challengeUnder(5)).toBe(proof.c);
    expect(challengeUnder(6)).not.toBe(proof.c);
    expect(holds({ proof, key: keys.get(5)!, nonce })).toBe(false);
  });
});
