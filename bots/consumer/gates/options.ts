import { resolveDid } from '../../../protocol/credentials/did.js';
import { demandSchema, parseConditions } from '../../../protocol/credentials/proof-request.js';
import { Refusal } from '../../../protocol/errors.js';
import type { Assurance } from '../../../protocol/fields.js';
import { canonicalJson } from '../../../protocol/signature.js';
import type { Options, Role } from '../../chat/chat.js';
import { idOf } from '../../chat/chat.js';
import { Stop } from '../../chat/dispatch.js';
import { say } from '../../chat/messages/say.js';
import type { Gate } from '../../runtime/generated/client.js';
import { type Consumer, trustedProviders } from '../context.js';
import { isAboutIdentity, providersOf, type Terms } from './terms.js';

/** From what an admin typed to a gate's terms. Options that are left out keep their earlier value. */

const listIn = (typed: string): string[] => [...new Set(typed.split(/[\s,;]+/).filter(Boolean))];

function chooseProviders(consumer: Consumer, typed: string | undefined, earlier: Gate | undefined): string[] {
  const trusted = trustedProviders(consumer);
  if (typed === undefined) {
    const kept = earlier ? providersOf(consumer, earlier) : [];
    return [kept, [...consumer.providers.keys()]].find(({ length }) => length > 0) ?? trusted;
  }
  const chosen = listIn(typed.toLowerCase());
  if (chosen.length > 0 && chosen.every((domain) => trusted.includes(domain))) return chosen;
  throw new Stop(say('providerNotTrusted', { trusted: trusted.join(', ') }));
}

function demandIn(options: Options): string {
  // "membership" is as good as "MembershipCredential".
  const type = String(options.type).replace(
    /^(identity|education|employment|membership)(credential)?$/i,
    (_, word: string) => `${word.charAt(0).toUpperCase()}${word.slice(1).toLowerCase()}Credential`,
  );
  try {
    const [issuers, conditions] = [
      listIn(String(options.issuers)).sort(),
      parseConditions(String(options.conditions ?? '')),
    ];
    if (
      isAboutIdentity(
        [type],
        conditions.map(({ field }) => field),
      )
    )
      throw new Stop(say('demandIdentity'));
    issuers.forEach(resolveDid);
    const { data: demand } = demandSchema.safeParse({ type, issuers, conditions });
    if (!demand) throw new Stop(say('demandUnusable', { reason: say('demandIncomplete') }));
    return canonicalJson(demand);
  } catch (error) {
    throw error instanceof Refusal ? new Stop(say('demandUnusable', { reason: error.message })) : error;
  }
}

/** Naming everyone's role, whose id is the server's, clears it. */
function removeRoleIn(options: Options, ref: string, earlier: Gate | undefined): string | null {
  const chosen = options['remove-role'] as Role | undefined;
  if (chosen?.aboveCaller) throw new Stop(say('roleAboveYou'));
  const id = chosen?.id ?? earlier?.removeRole ?? null;
  if (id === (options.role as Role | undefined)?.id) throw new Stop(say('removeRoleSame'));
  return id === idOf(ref) ? null : id;
}

export function termsFrom(
  consumer: Consumer,
  ref: string,
  options: Options,
  earlier: Gate | undefined,
): Terms {
  const note = (options.note as string | undefined) ?? earlier?.note ?? null;
  const role = options.role as Role | undefined;
  const deadline = options.deadline as number | undefined;
  const common = {
    role: role?.id ?? '',
    roleName: role?.name ?? '',
    removeRole: removeRoleIn(options, ref, earlier),
    note: note === '-' ? null : note,
    admissionDays: (options.days as number | undefined) ?? earlier?.admissionDays ?? 365,
    deadlineMinutes: deadline === undefined ? (earlier?.deadlineMinutes ?? null) : deadline || null,
  };
  if (options.type)
    return {
      ...common,
      demand: demandIn(options),
      minAge: 0,
      minAssurance: 'verified',
      providers: [],
      proofs: false,
      discreet: false,
    };
  const ageGate = earlier?.demand ? undefined : earlier;
  return {
    ...common,
    demand: null,
    minAge: options['min-age'] as number,
    minAssurance: (options.assurance ?? ageGate?.minAssurance ?? 'reviewed') as Assurance,
    providers: chooseProviders(consumer, options.providers as string | undefined, ageGate),
    discreet: (options.discreet as boolean | undefined) ?? ageGate?.discreet ?? false,
    proofs: (options.proofs as boolean | undefined) ?? ageGate?.proofs ?? false,
  };
}
