import { MAX_AGE } from '../../protocol/age.js';
import { MAX_ADMISSION_DAYS } from '../../protocol/bound.js';
import { looksLikeDocument } from '../../protocol/credentials/read.js';
import { ASSURANCES } from '../../protocol/fields.js';
import { looksLikeToken } from '../../protocol/token.js';
import type { Call, ChatBot, Option, Options, Reply, Role } from '../chat/chat.js';
import { lines, paragraphs, say } from '../chat/messages/say.js';
import { withPolicyLink } from '../chat/policy-link.js';
import { PRESENT_OPTIONS, presentedIn } from '../exchange/presenting.js';
import { showAudit } from './audit/for-moderators.js';
import { ask, gatesFor, pressVerify, takeInvitation, takeUp, verify } from './checks/commands.js';
import { takePasted } from './checks/legacy.js';
import type { Consumer } from './context.js';
import { askAt, fileSent, present } from './credentials/present.js';
import { gateFromButton } from './gates/find.js';
import { closeGate, gateOff, setLogChannel } from './gates/manage.js';
import { cancelMoveIn, proposeMoveIn, startMoveIn } from './gates/move-in.js';
import { confirmTerms, setUpGate } from './gates/setup.js';
import { gateStatus } from './gates/status.js';
import { revoke } from './moderation.js';
import { erase, showPrivacy } from './privacy.js';
import { giveMoreTime } from './seats/more-time.js';

/** Both platforms turn away anyone younger, and the provider keeps no date for them. */
const YOUNGEST_GATE = 13;
const LONGEST_DEADLINE_MINUTES = 30 * 24 * 60;

const member: Option = { name: 'member', type: 'account', description: 'memberOption', required: true };
const gatedRole: Option = { name: 'role', type: 'role', description: 'roleOption', required: true };
const periods: Option[] = [
  { name: 'days', type: 'integer', description: 'daysOption', min: 1, max: MAX_ADMISSION_DAYS },
  { name: 'deadline', type: 'integer', description: 'deadlineOption', min: 0, max: LONGEST_DEADLINE_MINUTES },
];
const whichRole: Option = { name: 'role', type: 'role', description: 'whichRoleOption' };
const within: Option = { name: 'within', type: 'text', description: 'withinOption', max: 20 };
const extras: Option[] = [
  { name: 'remove-role', type: 'role', description: 'removeRoleOption' },
  { name: 'note', type: 'text', description: 'noteOption', max: 200, prose: true, named: true },
];
const roleIn = (options: Options): string | undefined => (options.role as Role | undefined)?.id;

async function help(call: Call): Promise<Reply> {
  const staff = call.place && ((await call.may('manage')) || (await call.may('moderate')));
  return {
    text: paragraphs(
      lines(say('consumerHelp'), say('presentHelp')),
      staff ? say('adminHelp') : !call.place && say('adminPointer'),
    ),
  };
}

/** Every command and button of the consumer, for both platforms. */
export function consumerBot(consumer: Consumer): ChatBot {
  const check = (call: Call, handle: string): Promise<Reply> => pressVerify(consumer, call, handle);
  return {
    commands: [
      {
        name: 'gate setup',
        description: 'gateSetupCommand',
        needs: 'manage',
        public: true,
        options: [
          gatedRole,
          {
            name: 'min-age',
            type: 'integer',
            description: 'minAgeOption',
            required: true,
            min: YOUNGEST_GATE,
            max: MAX_AGE,
          },
          { name: 'assurance', type: 'text', description: 'assuranceOption', choices: ASSURANCES },
          ...periods,
          { name: 'providers', type: 'text', description: 'providersOption', max: 500 },
          { name: 'proofs', type: 'boolean', description: 'proofsOption' },
          { name: 'discreet', type: 'boolean', description: 'discreetOption', named: true },
          ...extras,
        ],
        run: (call, options) => setUpGate(consumer, call, options),
      },
      {
        name: 'gate require',
        description: 'gateRequireCommand',
        needs: 'manage',
        public: true,
        options: [
          gatedRole,
          { name: 'type', type: 'text', description: 'typeOption', required: true, max: 60 },
          { name: 'issuers', type: 'text', description: 'issuersOption', required: true, max: 300 },
          { name: 'conditions', type: 'text', description: 'conditionsOption', max: 200, prose: true },
          ...periods,
          ...extras,
        ],
        run: (call, options) => setUpGate(consumer, call, options),
      },
      {
        name: 'gate status',
        description: 'gateStatusCommand',
        needs: 'manage',
        public: true,
        run: (call) => gateStatus(consumer, call),
      },
      {
        name: 'gate existing',
        description: 'gateExistingCommand',
        needs: 'manage',
        public: true,
        options: [within, whichRole],
        run: (call, options) =>
          proposeMoveIn(consumer, call, options.within as string | undefined, roleIn(options)),
      },
      {
        name: 'gate off',
        description: 'gateOffCommand',
        needs: 'manage',
        public: true,
        options: [whichRole],
        run: (call, options) => gateOff(consumer, call, roleIn(options)),
      },
      {
        name: 'gate log',
        description: 'gateLogCommand',
        needs: 'manage',
        public: true,
        options: [{ name: 'channel', type: 'channel', description: 'logChannelOption' }],
        run: (call, { channel }) => setLogChannel(consumer, call, channel as string | undefined),
      },
      {
        name: 'verify',
        description: 'verifyCommand',
        options: [{ name: 'answer', type: 'text', description: 'tokenOption', prose: true }],
        run: (call, { answer }) =>
          answer ? takePasted(consumer, call, answer as string) : verify(consumer, call),
      },
      {
        name: 'ask',
        description: 'askCommand',
        needs: 'moderate',
        public: true,
        options: [member, whichRole, { ...within, named: true }],
        run: (call, options) =>
          ask(
            consumer,
            call,
            options.member as string,
            roleIn(options),
            options.within as string | undefined,
          ),
      },
      {
        name: 'revoke',
        description: 'revokeCommand',
        needs: 'moderate',
        public: true,
        options: [
          member,
          { name: 'reason', type: 'text', description: 'reasonOption', max: 200, prose: true },
          { name: 'lift', type: 'boolean', description: 'liftOption' },
        ],
        run: (call, { member, reason, lift }) =>
          revoke(consumer, call, {
            account: member as string,
            reason: reason as string,
            lift: lift as boolean,
          }),
      },
      {
        name: 'audit',
        description: 'auditCommand',
        needs: 'moderate',
        options: [
          { ...member, required: false },
          { name: 'current', type: 'boolean', description: 'currentOption', named: true },
        ],
        run: (call, options) =>
          showAudit(consumer, call, {
            account: options.member as string,
            current: options.current as boolean,
          }),
      },
      {
        name: 'present',
        description: 'presentCommand',
        options: PRESENT_OPTIONS,
        run: async (call, options) => present(consumer, call, await presentedIn(options)),
      },
      {
        name: 'privacy',
        description: 'privacyCommand',
        run: async (call) => withPolicyLink(consumer.settings, await showPrivacy(consumer, call)),
      },
      { name: 'help', description: 'helpCommand', public: true, run: help },
    ],
    actions: {
      verify: { linkable: true, run: check },
      remind: { linkable: true, run: async () => ({ text: say('remindersOn') }) },
      // Only earlier releases post this.
      go: { linkable: true, run: check },
      via: { run: check },
      take: { linkable: true, run: (call, handle) => takeUp(consumer, call, handle) },
      invited: { linkable: true, run: (call, handle) => takeInvitation(consumer, call, handle) },
      more: {
        run: async (call, handle) =>
          giveMoreTime(consumer, call, await gateFromButton(consumer, call, handle)),
      },
      old: { needs: 'manage', run: (call, handle) => startMoveIn(consumer, call, handle) },
      spare: {
        needs: 'manage',
        run: async (call, handle) => cancelMoveIn(consumer, await gateFromButton(consumer, call, handle)),
      },
      admitted: { needs: 'moderate', run: (call) => showAudit(consumer, call, { current: true }) },
      terms: { needs: 'manage', run: (call, handle) => confirmTerms(consumer, call, handle) },
      off: {
        needs: 'manage',
        run: async (call, handle) => closeGate(consumer, await gateFromButton(consumer, call, handle)),
      },
      present: {
        run: async (call, handle) => askAt(consumer, call, await gateFromButton(consumer, call, handle)),
      },
      erase: { run: (call, scope) => erase(consumer, call, scope) },
      keep: { needs: 'manage', run: async () => ({ text: say('cancelled'), replace: true }) },
    },
    localeOf: async (account, ref) =>
      (await consumer.db.member.findFirst({ where: { account }, orderBy: { seenAt: 'desc' } }))?.locale ??
      (await consumer.db.community.findUnique({ where: { ref: ref ?? '' } }))?.locale,
    greet: async (call) =>
      (await gatesFor(consumer, call)).length > 0 ? verify(consumer, call) : help(call),
    typed: (call, text) => {
      if (looksLikeDocument(text)) return present(consumer, call, text);
      return looksLikeToken(text) ? takePasted(consumer, call, text) : help(call);
    },
    sent: (call, file) => fileSent(consumer, call, file),
  };
}
