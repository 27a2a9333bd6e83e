import { z } from 'zod';
import type { Credential } from '../../protocol/credentials/types.js';
import type { Attributes, Predicate, ZkVerified } from '../../protocol/zk/types.js';
import { protoEnum, text } from './fields.js';

export const scalar = z.union(
  [z.string(), z.number(), z.boolean()],
  'must be a text, a number or a boolean, and cannot be nested or a list',
);

/** Signed beside the claims, and like them hidden unless revealed. */
export const OWN_ATTRIBUTES = ['holder_did', 'credential_id', 'issuer_did', 'credential_type', 'expires_at'];

export function ownAttributes({ subjectId = '', id = '', issuer, types, expiresAt }: Credential): Attributes {
  return {
    holder_did: subjectId,
    credential_id: id,
    issuer_did: issuer,
    credential_type: types.at(-1) ?? '',
    expires_at: expiresAt?.toISOString() ?? '',
  };
}

export const predicateField = z
  .object({
    attribute_name: text,
    predicate_type: protoEnum('PREDICATE_TYPE', [
      'greater_than',
      'less_than',
      'equals',
      'in_set',
      'not_in_set',
    ]),
    value: scalar.default(0).describe('A whole number. `equals` also takes a text or a boolean.'),
    value_set: z.array(scalar).default([]),
  })
  // The proof library checks that the value suits the type.
  .transform(
    ({ attribute_name: attribute, predicate_type: type, value, value_set: values }) =>
      (type.endsWith('in_set') ? { attribute, type, values } : { attribute, type, value }) as Predicate,
  );

export const disclosedSchema = z.object({
  revealed_claims: z.record(z.string(), scalar),
  predicate_results: z
    .record(z.string(), z.boolean())
    .describe('By statement, such as `age greater_than 17`.'),
  holder_did: z.string().optional().describe('Only if it was revealed.'),
  credential_id: z.string().optional().describe('Only if it was revealed.'),
});

// The attribute's name alone would hide a bound that the prover chose.
function statement(predicate: Predicate): string {
  const operand = 'values' in predicate ? predicate.values : predicate.value;
  return `${predicate.attribute} ${predicate.type} ${JSON.stringify(operand)}`;
}

export function disclosedFields({ revealed, predicates }: ZkVerified): z.input<typeof disclosedSchema> {
  return {
    revealed_claims: revealed,
    predicate_results: Object.fromEntries(predicates.map((predicate) => [statement(predicate), true])),
    holder_did: revealed.holder_did?.toString(),
    credential_id: revealed.credential_id?.toString(),
  };
}
