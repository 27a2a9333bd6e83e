import { z } from 'zod';
import { demandSchema, MAX_WANTS, valueField } from './demand.js';
import { parseOrRefuse, refuse } from './errors.js';
import type { JsonObject } from './json.js';
import { fieldsField } from './request-fields.js';
import { isListClaim } from './subjects.js';
import type { Condition, Want } from './types.js';

/** The part of Presentation Exchange that we write and read. */

const fieldSchema = z.strictObject({
  id: z.string().optional(),
  name: z.string().optional(),
  purpose: z.string().optional(),
  path: z.array(z.string()).min(1),
  filter: z.looseObject({}).optional(),
});
type Field = z.infer<typeof fieldSchema>;

const wantSchema = demandSchema.extend({ fields: fieldsField.optional() });
type Asked = z.infer<typeof wantSchema>;

const described = { id: z.string(), name: z.string().default(''), purpose: z.string().default('') };

// Strict, because ignoring `limit_disclosure` or a rule that picks among credentials would disclose more than was asked.
const requirementSchema = z.strictObject({
  name: z.string().optional(),
  purpose: z.string().optional(),
  rule: z.enum(['all', 'pick']),
  from: z.string(),
  min: z.literal(0).optional(),
  max: z.int().optional(),
});
const descriptorSchema = z.strictObject({
  ...described,
  group: z.tuple([z.string()]).optional(),
  constraints: z.strictObject({ fields: z.array(fieldSchema) }),
});
const definitionSchema = z.strictObject({
  ...described,
  submission_requirements: z.array(requirementSchema).min(1).optional(),
  input_descriptors: z.array(descriptorSchema).min(1),
});

export function checkWantCount({ length }: unknown[]): void {
  if (length === 0) refuse('malformed', 'The request asks for no credential.');
  if (length > MAX_WANTS) refuse('too_large', `A request can ask for at most ${MAX_WANTS} credentials.`);
}

function filterOf(type: string, { field, operator, value }: Condition): JsonObject {
  if (operator === '=') {
    // Other libraries want exactly one `type`. Our own wallets match a value or a list with either filter.
    const equal = { type: typeof value, const: value };
    return isListClaim(type, field) ? { type: 'array', contains: equal } : equal;
  }
  if (typeof value === 'number')
    return { type: 'number', [operator === '>=' ? 'minimum' : 'maximum']: value };
  return { type: 'string', format: 'date', [operator === '>=' ? 'formatMinimum' : 'formatMaximum']: value };
}

/** A token has its credential under `vc`, and JSON-LD has it at the top. */
function pathsTo(member: string): string[] {
  return [`$.${member}`, `$.vc.${member}`];
}

function fieldsOf({ type, issuers, conditions, fields = [] }: Asked): Field[] {
  return [
    { path: pathsTo('type'), filter: { type: 'array', contains: { const: type } } },
    { path: ['$.iss', '$.issuer.id', '$.issuer'], filter: { type: 'string', enum: issuers } },
    ...conditions.map((one) => ({
      path: pathsTo(`credentialSubject.${one.field}`),
      filter: filterOf(type, one),
    })),
    ...fields.map((name) => ({ path: pathsTo(`credentialSubject.${name}`) })),
  ];
}

export function descriptorsOf(wants: Want[]): JsonObject {
  checkWantCount(wants);
  const optional = wants.filter(({ required }) => !required).length;
  const input_descriptors = wants.map((want, index) => ({
    id: wants.findIndex(({ type }) => type === want.type) === index ? want.type : `${want.type}.${index + 1}`,
    ...(optional > 0 && { group: [want.required ? 'required' : 'optional'] }),
    constraints: { fields: fieldsOf(parseOrRefuse(wantSchema, want, 'demand')) },
  }));
  if (optional === 0) return { input_descriptors };
  const submission_requirements = [
    ...(optional < wants.length ? [{ rule: 'all', from: 'required' }] : []),
    { rule: 'pick', min: 0, max: optional, from: 'optional' },
  ];
  return { submission_requirements, input_descriptors };
}

function unsupported(): never {
  return refuse(
    'format_unsupported',
    'The request uses a part of Presentation Exchange that is not supported. It must ask for each credential by type and issuer, with simple conditions, as required or as optional.',
  );
}

const jsonType = z.string().optional();
const constant = z.strictObject({ type: jsonType, const: valueField }).transform((filter) => filter.const);
const containing = z
  .strictObject({ type: jsonType, contains: constant })
  .transform((filter) => filter.contains);
const equalTo = z.union([
  constant,
  containing,
  z
    .strictObject({ anyOf: z.tuple([constant, containing]) })
    .refine(({ anyOf }) => anyOf[0] === anyOf[1])
    .transform(({ anyOf }) => anyOf[0]),
]);
const oneOf = z.union([
  constant.transform((value) => [value]),
  z.strictObject({ type: jsonType, enum: z.array(z.string()) }).transform((filter) => filter.enum),
]);
const bounds = z.strictObject({
  type: jsonType,
  format: z.literal('date').optional(),
  minimum: z.number().optional(),
  maximum: z.number().optional(),
  formatMinimum: z.string().optional(),
  formatMaximum: z.string().optional(),
});

function supported<Output>(schema: z.ZodType<Output>, value: unknown): Output {
  return schema.safeParse(value).data ?? unsupported();
}

function conditionsOf(field: string, filter: JsonObject): Condition[] {
  const equal = equalTo.safeParse(filter);
  if (equal.success) return [{ field, operator: '=', value: equal.data }];
  const { minimum, formatMinimum, maximum, formatMaximum } = supported(bounds, filter);
  const conditions = [minimum, formatMinimum, maximum, formatMaximum].flatMap((value, index): Condition[] =>
    value === undefined ? [] : [{ field, operator: index < 2 ? '>=' : '<=', value }],
  );
  return conditions.length > 0 ? conditions : unsupported();
}

/** The one member that all of a field's paths point to. */
function memberAt(paths: string[]): string {
  const members = paths.map((path) =>
    path.replace(/^\$\.(?:vc\.)?/, '').replace(/^(?:iss|issuer\.id)$/, 'issuer'),
  );
  const [member, ...others] = new Set(members);
  return member && others.length === 0 ? member : unsupported();
}

function demandOf(fields: Field[]): Asked {
  const demand: { type?: unknown; issuers?: unknown; conditions: Condition[]; fields?: string[] } = {
    conditions: [],
  };
  for (const { path, filter } of fields) {
    const member = memberAt(path);
    const claim = /^credentialSubject\.(.+)$/.exec(member)?.[1];
    if (claim && filter) demand.conditions.push(...conditionsOf(claim, filter));
    else if (claim) demand.fields = [...(demand.fields ?? []), claim];
    else if (member === 'type' && !('type' in demand)) demand.type = supported(equalTo, filter);
    else if (member === 'issuer' && !('issuers' in demand)) demand.issuers = supported(oneOf, filter);
    else unsupported();
  }
  return supported(wantSchema, demand);
}

export function readDefinition(definition: unknown): { name: string; purpose: string; wants: Want[] } {
  const { name, purpose, submission_requirements, input_descriptors } = supported(
    definitionSchema,
    definition,
  );
  checkWantCount(input_descriptors);
  const rules = new Map<string | undefined, string>();
  for (const { rule, from, max = Infinity } of submission_requirements ?? []) {
    const members = input_descriptors.filter(({ group }) => group?.[0] === from).length;
    if (members === 0 || max < members || rules.has(from)) unsupported();
    rules.set(from, rule);
  }
  const wants = input_descriptors.map(({ group, constraints }) => ({
    ...demandOf(constraints.fields),
    required: !submission_requirements || (rules.get(group?.[0]) ?? unsupported()) === 'all',
  }));
  return { name, purpose, wants };
}
