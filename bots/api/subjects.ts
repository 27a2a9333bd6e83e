import { z } from 'zod';
import { SUBJECTS } from '../../protocol/credentials/subjects.js';
import { snakeCase } from './spelling.js';

type Claims = Record<string, unknown>;

/** Protobuf clients leave out `false`, and may send an absent text as an empty one. */
function protoField(field: z.ZodType): z.ZodType {
  if (field.safeParse(false).success) return z.boolean().default(false);
  return field instanceof z.ZodOptional ? field.or(z.literal('')).nullish() : field;
}

/** Reads a subject in snake_case, and gives its claims as a credential spells them. */
function wireSubject({ shape }: z.ZodObject): z.ZodType<Claims | null | undefined> {
  const fields = Object.entries(shape).map(([name, field]) => [snakeCase(name), protoField(field)]);
  const toClaims = (wire: Claims): Claims =>
    Object.fromEntries(
      Object.keys(shape)
        .map((name) => [name, wire[snakeCase(name)] ?? ''])
        .filter(([, value]) => value !== ''),
    );
  return z.strictObject(Object.fromEntries(fields)).transform(toClaims).nullish();
}

export const CREDENTIAL_TYPES = {
  identity: 'IdentityCredential',
  education: 'EducationCredential',
  employment: 'EmploymentCredential',
  membership: 'MembershipCredential',
} as const;

export const subjectFields = {
  identity: wireSubject(SUBJECTS.IdentityCredential),
  education: wireSubject(SUBJECTS.EducationCredential),
  employment: wireSubject(SUBJECTS.EmploymentCredential),
  membership: wireSubject(SUBJECTS.MembershipCredential),
};
