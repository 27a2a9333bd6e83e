import { z } from 'zod';
import { dateField, textField } from '../fields.js';

/** The name of a type or a claim. With no `:`, `/`, `#` or `@`, JSON-LD reads it in only one way. */
export const NAME = /^[A-Za-z][\w-]{0,63}$/;
export const nameField = z.string().regex(NAME);

const text = textField(500);
const optional = text.optional();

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
  EducationCredential: z.strictObject({
    institutionName: text,
    institutionDid: optional,
    degree: optional,
    fieldOfStudy: optional,
    graduationDate: optional,
    certificateName: optional,
    courseName: optional,
    completionDate: optional,
    grade: optional,
    creditsEarned: z.int32().min(0).optional(),
  }),
  EmploymentCredential: z.strictObject({
    employerName: text,
    employerDid: optional,
    jobTitle: text,
    department: optional,
    startDate: text,
    endDate: optional,
    employmentType: optional,
    workLocation: optional,
    currentEmployee: z.boolean(),
  }),
  MembershipCredential: z.strictObject({
    organizationName: text,
    organizationDid: optional,
    membershipId: optional,
    membershipType: optional,
    role: optional,
    roles: z.array(text).optional(),
    accessLevel: optional,
    startDate: text,
    expirationDate: optional,
    activeMember: z.boolean(),
  }),
} as const;

const scalar = z.union([text, z.number(), z.boolean()]);
const flatSubject = z.record(nameField, z.union([scalar, z.array(scalar)]).optional());

export function isListClaim(type: string, claim: string): boolean {
  return type === 'MembershipCredential' && claim === 'roles';
}

export function subjectSchemaOf(type: string): z.ZodType<Record<string, unknown>> {
  return Object.hasOwn(SUBJECTS, type) ? SUBJECTS[type as keyof typeof SUBJECTS] : flatSubject;
}
