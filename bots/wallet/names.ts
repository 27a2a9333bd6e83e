import type { Condition } from '../../protocol/credentials/types.js';
import { type TextKey, t } from './texts/index.js';
import { type Fact, plain } from './view/dom.js';

/** Types and fields in the reader's words. One that we do not know keeps the name that its issuer gave it. */

const NAMES = new Map<string, TextKey>(
  Object.entries({
    AgePassCredential: 'agePass',
    IdentityCredential: 'typeIdentity',
    EducationCredential: 'typeEducation',
    EmploymentCredential: 'typeEmployment',
    MembershipCredential: 'typeMembership',
    account: 'fieldAccount',
    minAge: 'fieldMinAge',
    assurance: 'fieldAssurance',
    provider: 'fieldProvider',
    expires: 'expires',
    givenName: 'fieldGivenName',
    familyName: 'fieldFamilyName',
    dateOfBirth: 'fieldDateOfBirth',
    institutionName: 'fieldInstitutionName',
    employerName: 'fieldEmployerName',
    jobTitle: 'fieldJobTitle',
    currentEmployee: 'fieldCurrentEmployee',
    organizationName: 'fieldOrganizationName',
    startDate: 'fieldStartDate',
    activeMember: 'fieldActiveMember',
  } as const),
);
const ASSURANCES = new Map<unknown, TextKey>([
  ['self-declared', 'assuranceSelf'],
  ['reviewed', 'assuranceReviewed'],
  ['verified', 'assuranceVerified'],
]);

export function nameOf(name: string): string {
  const key = NAMES.get(name);
  const words = name.replace(/(?<=[a-z])[A-Z](?=[a-z])/g, (capital) => ` ${capital.toLowerCase()}`);
  return key ? t(key) : plain(words.charAt(0).toUpperCase() + words.slice(1));
}

export const factsOf = (fields: object): Fact[] =>
  Object.entries(fields).map(([name, value]) => {
    const key = name === 'assurance' && ASSURANCES.get(value);
    return [nameOf(name), key ? t(key) : value];
  });

export const conditionOf = ({ field, operator, value }: Condition): string =>
  `${nameOf(field)} ${operator} ${plain(value)}`;
