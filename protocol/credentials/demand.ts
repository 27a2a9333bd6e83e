import { z } from 'zod';
import { dateField, textField } from '../fields.js';
import { refuse } from './errors.js';
import { listOf } from './json.js';
import { nameField } from './subjects.js';
import type { Condition, Credential, Demand } from './types.js';

const MAX_CONDITIONS = 8;
const MAX_ISSUERS = 10;
/** As many as a presentation holds. */
export const MAX_WANTS = 10;

export const valueField = z.union([textField(200), z.number(), z.boolean()]);

function isDate(value: unknown): value is string {
  return dateField.safeParse(value).success;
}

const conditionSchema = z
  .object({ field: nameField, operator: z.enum(['=', '>=', '<=']), value: valueField })
  .refine(({ operator, value }) => operator === '=' || typeof value === 'number' || isDate(value));

export const demandSchema = z.object({
  type: nameField,
  issuers: z.array(textField(300)).min(1).max(MAX_ISSUERS),
  conditions: z.array(conditionSchema).max(MAX_CONDITIONS),
}) satisfies z.ZodType<Demand>;

function meets(subject: Credential['subject'], { field, operator, value }: Condition): boolean {
  const actual = Object.hasOwn(subject, field) ? subject[field] : undefined;
  if (operator === '=') return listOf(actual).includes(value);
  if (typeof value === 'number' && typeof actual === 'number') {
    return operator === '>=' ? actual >= value : actual <= value;
  }
  const day = typeof actual === 'string' ? actual.split('T')[0] : undefined;
  if (!isDate(day) || !isDate(value)) return false;
  return operator === '>=' ? day >= value : day <= value;
}

/** Compares claims only. Verify the credential first. */
export function satisfies(credential: Credential, { type, issuers, conditions }: Demand): boolean {
  return (
    credential.types.includes(type) &&
    issuers.includes(credential.issuer) &&
    conditions.every((condition) => meets(credential.subject, condition))
  );
}

const BARE_WORD = /^[^\s",<>=](?:[^",<>=]*[^\s",<>=])?$/;

function parseValue(text: string): unknown {
  if (!/^(?:true|false|-?(?:0|[1-9]\d{0,14})(?:\.\d+)?(?:e[+-]\d+)?|".*")$/.test(text)) {
    return BARE_WORD.test(text) ? text : undefined;
  }
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** Reads `activeMember=true, creditsEarned>=30`. Double quotes keep a value as text: `membershipId="42"`. */
export function parseConditions(text: string): Condition[] {
  const parts = text.match(/(?:"(?:[^"\\]|\\.)*"?|[^,"])+/g)?.filter((part) => part.trim()) ?? [];
  if (parts.length > MAX_CONDITIONS) refuse('too_large', `Use at most ${MAX_CONDITIONS} conditions.`);
  return parts.map((part, index) => {
    const [, field, operator, value = ''] = /^([\w-]+)\s*(>=|<=|=)(.*)$/.exec(part.trim()) ?? [];
    const { data } = conditionSchema.safeParse({ field, operator, value: parseValue(value.trim()) });
    const advice = 'Write field=value, or use >= or <= with a number or a date such as 2024-01-31.';
    return data ?? refuse('malformed', `Condition ${index + 1} cannot be read. ${advice}`);
  });
}

export function formatConditions(conditions: Condition[]): string {
  return conditions
    .map(({ field, operator, value }) => {
      const bare = parseValue(String(value)) === value;
      return `${field}${operator}${bare ? value : JSON.stringify(value)}`;
    })
    .join(', ');
}
