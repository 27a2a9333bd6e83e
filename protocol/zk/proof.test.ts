import { describe, expect, test } from 'vitest';
import { type Dock, loadDock } from './dock.js';
import { operations } from './operations.js';
import { claimIsProved, proveClaim } from './proof.js';
import { adviceFor, type Predicate, predicateSchema } from './types.js';

// These provers skip the check that an honest one makes. Each must still produce a proof, and be refused.

const dock = await loadDock();
const { publicKey, privateKey } = operations.generate(dock, Buffer.alloc(32, 7));
const credential = operations.issue(dock, { privateKey, attributes: { age: 17, name: 'Ada' } });
const claimOf = (predicate: Predicate) => ({
  publicKey,
  names: ['age', 'name'],
  revealed: {},
  predicates: [predicate],
  challenge: 'n-1',
  domain: 'gate.test',
});

function accepted(predicate: Predicate, proof: Buffer) {
  try {
    return claimIsProved(dock, claimOf(predicate), proof);
  } catch {
    return false;
  }
}

const generate = dock.generateCompositeProofG1WithDeconstructedProofSpec;
const proving = (how: typeof generate): Dock => ({
  ...dock,
  generateCompositeProofG1WithDeconstructedProofSpec: how,
});
const unlinked = proving((statements, _, ...rest) => generate(statements, [], ...rest));
const signatureOnly = proving((statements, _, setup, witnesses, context) =>
  generate(statements.slice(0, 1), [], setup, witnesses.slice(0, 1), context),
);

describe.each<[Predicate, number]>([
  [{ attribute: 'age', type: 'greater_than', value: 17 }, 18],
  [{ attribute: 'age', type: 'less_than', value: 17 }, 16],
  [{ attribute: 'age', type: 'in_set', values: [16, 18, 19] }, 18],
  [{ attribute: 'age', type: 'in_set', values: [18] }, 18],
  [{ attribute: 'age', type: 'not_in_set', values: [16, 17] }, 18],
])('the false statement %j', (predicate, age) => {
  test('is accepted from someone for whom it is true', () => {
    const other = operations.issue(dock, { privateKey, attributes: { age, name: 'Bo' } });
    expect(accepted(predicate, proveClaim(dock, claimOf(predicate), other))).toBe(true);
  });

  test.each(
    Object.entries({ 'as the signed one': dock, 'on its own': unlinked, 'not at all': signatureOnly }),
  )('is refused when another value is proved %s', (_, prover) => {
    expect(accepted(predicate, proveClaim(prover, claimOf(predicate), credential, { age }))).toBe(false);
  });
});

test.each<Predicate>([
  { attribute: 'age', type: 'in_set', values: [16, 18, 19] },
  { attribute: 'age', type: 'equals', value: 18 },
])('%j is refused when forced over the signed value', (predicate) => {
  expect(accepted(predicate, proveClaim(dock, claimOf(predicate), credential))).toBe(false);
});

test('a false statement about a disclosed value is refused', () => {
  const claim = { ...claimOf({ attribute: 'age', type: 'greater_than', value: 17 }), revealed: { age: 17 } };
  const honest = operations.prove(dock, { ...claim, credential, reveal: ['age'], predicates: [] });
  const tag = Buffer.from(honest.proof, 'base64').subarray(0, 8);
  const proof = Buffer.concat([tag, proveClaim(dock, claim, credential)]).toString('base64');
  const presentation = { ...honest, predicates: claim.predicates, proof };
  expect(() => operations.verify(dock, { ...claim, presentation })).toThrow(
    expect.objectContaining({ code: 'proof_invalid' }),
  );
});

test('a date in text is refused as a type, and not called false', () => {
  const dated = operations.issue(dock, { privateKey, attributes: { born: '1998-04-12' } });
  const predicates: Predicate[] = [{ attribute: 'born', type: 'less_than', value: 20080302 }];
  const input = { credential: dated, reveal: [], predicates, challenge: 'n', domain: 'gate.test' };
  expect(() => operations.prove(dock, input)).toThrow(/"born" cannot be used with less_than.*20080302/);
  expect(adviceFor(predicateSchema.safeParse({ ...predicates[0], value: '2008-03-02' }).error)).toContain(
    '20080302',
  );
});
