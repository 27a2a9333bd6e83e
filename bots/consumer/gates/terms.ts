import { z } from 'zod';
import { demandSchema } from '../../../protocol/credentials/proof-request.js';
import type { Demand } from '../../../protocol/credentials/types.js';
import { ASSURANCES, type Assurance, assuranceField, meetsAssurance } from '../../../protocol/fields.js';
import { sha256 } from '../../../protocol/signature.js';
import { type Message, say, verbatim } from '../../chat/messages/say.js';
import type { Community, Gate, Prisma } from '../../runtime/generated/client.js';
import { type Consumer, type Trusting, trustedProviders } from '../context.js';
import type { Door } from '../platform.js';

export type GateIn = Gate & { community: Community };

/** What an admin decides about a gate. */
export const termsSchema = z.object({
  role: z.string(),
  roleName: z.string(),
  minAge: z.int(),
  minAssurance: assuranceField,
  admissionDays: z.int(),
  deadlineMinutes: z.int().nullable(),
  providers: z.array(z.string()),
  demand: z.string().nullable(),
  proofs: z.boolean(),
  // An earlier release's proposal has none of these.
  discreet: z.boolean().default(false),
  removeRole: z.string().nullable().default(null),
  note: z.string().nullable().default(null),
});

export type Terms = z.infer<typeof termsSchema>;

/** What a provider vouched for. */
export interface Vouched {
  minAge: number | null;
  assurance: string | null;
  provider: string | null;
  byProof?: boolean;
}

export function demandOf({ demand }: Pick<Gate, 'demand'>): Demand | undefined {
  return demand ? demandSchema.parse(JSON.parse(demand)) : undefined;
}

/** Stands in an admission where a provider would. The claims are not kept, so any change of demand needs a new one. */
export function demandKey({ demand }: Pick<Gate, 'demand'>): string {
  return `demand:${sha256(demand ?? '')}`;
}

/** What a community must neither ask for nor be shown. */
export function isAboutIdentity(types: string[], fields: string[]): boolean {
  return types.some((type) => /identity/i.test(type)) || fields.some((field) => /birth|^dob$/i.test(field));
}

export function suffices(
  vouched: Vouched,
  gate: Pick<Gate, 'minAge' | 'minAssurance' | 'providers' | 'demand' | 'proofs'>,
): boolean {
  if (gate.demand) return vouched.provider === demandKey(gate);
  return (
    (vouched.minAge ?? 0) >= gate.minAge &&
    meetsAssurance(vouched.assurance as Assurance, gate.minAssurance as Assurance) &&
    gate.providers.includes(vouched.provider ?? '') &&
    (gate.proofs || !vouched.byProof)
  );
}

/** The admissions that `suffices` refuses, as a query. */
export function insufficientFor(terms: Terms): Prisma.SeatWhereInput {
  if (terms.demand) return { provider: { not: demandKey(terms) } };
  return {
    OR: [
      { minAge: { lt: terms.minAge } },
      { assurance: { in: ASSURANCES.filter((each) => !meetsAssurance(each, terms.minAssurance)) } },
      { provider: { notIn: terms.providers } },
      ...(terms.proofs ? [] : [{ byProof: true }]),
    ],
  };
}

export function isOpen(gate: GateIn): boolean {
  return gate.enabled && gate.community.removedAt === null;
}

/** The gate's providers that the operator still trusts. */
export function providersOf(consumer: Trusting, gate: Pick<Gate, 'providers'>): string[] {
  return gate.providers.filter((domain) => trustedProviders(consumer).includes(domain));
}

/** Those of them that are not legacy, and so can vouch for one account. */
export function boundProvidersOf(consumer: Consumer, gate: Pick<Gate, 'providers'>): string[] {
  return gate.providers.filter((domain) => consumer.providers.has(domain));
}

export function doorOf({ community, role, removeRole, deadlineMinutes }: GateIn): Door {
  return { ref: community.ref, role, removeRole, deadlineMinutes };
}

/** For a button that picks one gate among several. */
export function gateLabel(gate: GateIn): Message {
  const name = gate.roleName || gate.community.name;
  return gate.demand ? verbatim(name) : say('gateLabel', { name, age: gate.minAge });
}
