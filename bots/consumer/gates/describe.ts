import { formatConditions } from '../../../protocol/credentials/proof-request.js';
import type { Demand } from '../../../protocol/credentials/types.js';
import type { Button, Reply } from '../../chat/chat.js';
import { lines, type Message, paragraphs, say } from '../../chat/messages/say.js';
import { assuranceWords, durationOf } from '../../chat/messages/words.js';
import { demandOf, type Terms } from './terms.js';

type Shown = Omit<Terms, 'minAssurance'> & { minAssurance: string };

function describeAge({ role, minAge, minAssurance, admissionDays, providers }: Shown): Message {
  return lines(
    role ? say('termsRole', { role: { role }, age: minAge }) : say('termsChat', { age: minAge }),
    say('termsAssurance', {
      assurance: minAssurance,
      meaning: minAssurance === 'self-declared' ? say('assuranceMembersWord') : assuranceWords(minAssurance),
    }),
    say('termsProviders', { providers: providers.join(', '), days: { count: admissionDays, unit: 'day' } }),
  );
}

function describeDemand({ role, admissionDays }: Shown, { type, issuers, conditions }: Demand): Message {
  return lines(
    say('termsCredential', { what: role ? { role } : say('thisChat'), type, issuers: issuers.join(', ') }),
    conditions.length > 0 && say('termsConditions', { conditions: formatConditions(conditions) }),
    say('termsCredentialLasts', { days: { count: admissionDays, unit: 'day' } }),
  );
}

/** For admins. */
export function describeTerms(terms: Shown): Message {
  const demand = demandOf(terms);
  return lines(
    demand ? describeDemand(terms, demand) : describeAge(terms),
    terms.removeRole !== null && say('termsRemoveRole', { role: { role: terms.removeRole } }),
    terms.discreet && say('termsDiscreet'),
    terms.proofs && say('termsProofs'),
    terms.deadlineMinutes !== null && say('termsDeadline', { time: durationOf(terms.deadlineMinutes) }),
  );
}

export function buttonLabel({ demand }: Pick<Shown, 'demand'>): Message {
  return say(demand ? 'presentButton' : 'verifyButton');
}

export function verifyButton(gate: Shown & { id: string }): Button {
  return { label: buttonLabel(gate), action: `verify_${gate.id}`, style: 'primary' };
}

export function moreTimeButton(gateId: string): Button {
  return { label: say('moreTimeButton'), action: `more_${gateId}` };
}

export function noteOf({ note }: Pick<Shown, 'note'>): Message | undefined {
  return note === null ? undefined : say('adminNote', { note });
}

/** Pressing the button is the member's direction to share, so this says what goes where. */
export function whatPressingShares({ demand, providers, discreet }: Shown): Message {
  return demand
    ? say('credentialShares')
    : say(discreet ? 'panelSharesDiscreet' : 'panelShares', { provider: providers.join(' / ') });
}

/** `bots` is from `realBots`. */
export function panelFor(gateId: string, terms: Shown, bots: Message | undefined): Reply {
  const { role, minAge, deadlineMinutes } = terms;
  const demand = demandOf(terms);
  return {
    text: paragraphs(
      demand
        ? say('panelCredential', { role: { role }, type: demand.type })
        : say('panelTitle', { role: { role }, age: minAge }),
      noteOf(terms),
      whatPressingShares(terms),
      bots,
      deadlineMinutes !== null && say('panelDeadline', { time: durationOf(deadlineMinutes) }),
    ),
    buttons: [verifyButton({ ...terms, id: gateId })],
  };
}

/** What happens to a member who has not verified when their time is up. */
export function whatFollows({ role }: Pick<Shown, 'role'>): Message {
  return role ? say('untilThenRole', { role: { role } }) : say('untilThenChat');
}

/** For members who were there before the gate. */
export function noticeFor(gate: Shown & { id: string }, date: Date, bots: Message | undefined): Reply {
  const demand = demandOf(gate);
  return {
    text: paragraphs(
      demand
        ? say('noticeCredential', { type: demand.type, date })
        : say('noticeAge', { age: gate.minAge, date }),
      whatFollows(gate),
      noteOf(gate),
      whatPressingShares(gate),
      bots,
    ),
    buttons: [verifyButton(gate)],
  };
}
