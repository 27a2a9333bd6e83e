import { z } from 'zod';
import { dateField, textField } from '../fields.js';
import { refuse } from './errors.js';
import { listOf } from './json.js';

/** The name of a type or a claim. With no `:`, `/`, `#` or `@`, JSON-LD reads it in only one way. */
export const NAME = /^[A-Za-z][\w-]{0,63}$/;
export const nameField = z.string().regex(NAME);

const text = textField(500);
const optional = text.optional();

/** Veriglob's services use each of these names, and its HTTP examples the short one beside it. */
export const SHORT_NAMES: Record<string, string> = {
  employerName: 'employer',
  jobTitle: 'position',
  institutionName: 'institution',
};

function needs(...names: string[]): (payload: z.core.ParsePayload<Record<string, unknown>>) => void {
  return ({ value, issues }) => {
    const missing = names.find((name) => !value[name] && !value[SHORT_NAMES[name] ?? name]);
    if (missing) issues.push({ code: 'custom', path: [missing], input: undefined });
  };
}

export const SUBJECTS = {
  IdentityCredential: z.strictObject({
    givenName: text,
    familyName: text,
    dateOfBirth: dateField,
    nationality: optional,
    documentType: optional,
    documentId: optional,
    placeOfBirth: optional,
    gender: optional,
    address: optional,
    verifiedAt: optional,
    verifiedLevel: optional,
  }),
  EducationCredential: z
    .strictObject({
      institutionName: optional,
      institution: optional,
      institutionDid: optional,
      degree: optional,
      fieldOfStudy: optional,
      graduationDate: optional,
      certificateName: optional,
      courseName: optional,
      completionDate: optional,
      grade: optional,
      creditsEarned: z.int32().min(0).optional(),
    })
    .check(needs('institutionName')),
  EmploymentCredential: z
    .strictObject({
      employerName: optional,
      employer: optional,
      employerDid: optional,
      jobTitle: optional,
      position: optional,
      department: optional,
      startDate: optional,
      endDate: optional,
      employmentType: optional,
      workLocation: optional,
      currentEmployee: z.boolean().optional(),
    })
    .check(needs('employerName', 'jobTitle')),
  MembershipCredential: z.strictObject({
    organizationName: text,
    organizationDid: optional,
    membershipId: optional,
    membershipType: optional,
    role: optional,
    roles: z.array(text).optional(),
    accessLevel: optional,
    startDate: optional,
    expirationDate: optional,
    activeMember: z.boolean(),
  }),
} as const;

const scalar = z.union([text, z.number(), z.boolean()]);
const flatSubject = z.record(nameField, z.union([scalar, z.array(scalar)]).optional());

/** Says why a claim cannot be issued. It quotes a name only if that is one, and never a value. */
export function checkFlat(claims: Record<string, unknown>): void {
  for (const [name, value] of Object.entries(claims)) {
    if (!NAME.test(name))
      refuse(
        'malformed',
        "A claim's name must start with a letter, and have up to 64 letters, digits, _ or -.",
      );
    const items = listOf(value);
    if (items.includes(null))
      refuse('malformed', `The claim "${name}" holds null. Give a value, or leave it out.`);
    if (items.some((item) => typeof item === 'object')) {
      refuse(
        'malformed',
        `The claim "${name}" is nested, and conditions can read only flat claims. Use text, numbers, booleans or lists of them: for example, addressCity in place of address.city.`,
      );
    }
  }
}

export function isListClaim(type: string, claim: string): boolean {
  return type === 'MembershipCredential' && claim === 'roles';
}

export function subjectSchemaOf(type: string): z.ZodType<Record<string, unknown>> {
  return Object.hasOwn(SUBJECTS, type) ? SUBJECTS[type as keyof typeof SUBJECTS] : flatSubject;
}
