import { platformOf } from '../../chat/chat.js';
import { renderPlain } from '../../chat/messages/render.js';
import { type Message, say, type TextKey } from '../../chat/messages/say.js';
import { isRevoked } from '../../consumer/members.js';
import { findRecord } from '../../provider/records/record.js';
import type { World } from '../sandbox/world.js';
import { CAST, type Chat, type Line, NAMES, type Place, type Who } from './chat.js';

/** Works out the natural next step from the bots' own state, so that it follows whatever the visitor does. */

interface Suggestion {
  label: string;
  /** Changes what the page shows. */
  view?: { platform?: string; who?: Who; place?: Place };
  action?: { type: 'join' } | { type: 'send'; place: Place; text: string };
}

interface Guide {
  hint: string;
  /** The button in the chat that the hint is about. */
  button?: { id: string; label: string; place: Place };
  suggestions: Suggestion[];
}

const SET_UP = '/gate setup role:@18+ min-age:18';

/** The provider's buttons that lead on towards an answer, nearest first. */
const ONWARD = [
  ['shareButton', 'Nothing is signed until you press “Share”.'],
  ['confirmDateButton', 'Check the date, and confirm it.'],
  ['askReviewButton', 'Press “Ask for a review”. The admin is a reviewer.'],
  ['enterDateButton', 'The provider has no age for you. Press “Enter my date of birth”.'],
  ['goOnButton', 'Press “Continue”. A simulated phone opens the link, and its app answers.'],
  [
    'passportButton',
    'This gate wants a checked age. Press “Use my passport or ID card”, or choose another way.',
  ],
] as const;

/** The newcomer goes first, since only they have an age still to prove. */
const AFTER_ADMISSION: Partial<Record<Who, Who>> = { newcomer: 'adult', adult: 'teen' };

const be = (who: Who, place: Place = 'room'): Suggestion => ({
  label: `Switch to ${NAMES[who]}`,
  view: { who, place },
});

function type(chat: Chat, place: Place, command: string): Suggestion {
  const text = chat.spell(command);
  return { label: text, action: { type: 'send', place, text } };
}

function buttonIn(line: Line | undefined, key: TextKey): Guide['button'] {
  const label = renderPlain(say(key), 'en', 80);
  return line?.buttons.some((button) => button.label === label)
    ? { id: line.id, label, place: line.place }
    : undefined;
}

export async function isGated({ app }: World, { room }: Chat): Promise<boolean> {
  return (await app.consumer.db.gate.count({ where: { enabled: true, community: { ref: room.ref } } })) > 0;
}

async function revoked({ app: { consumer } }: World, chat: Chat, who: Who): Promise<boolean> {
  const community = await consumer.db.community.findUnique({ where: { ref: chat.room.ref } });
  const { account } = chat.people[who];
  return community !== null && isRevoked(consumer, consumer.db, { communityId: community.id, account });
}

async function reviewCode({ app }: World, chat: Chat, who: Who): Promise<string | undefined> {
  const where = { account: chat.people[who].account, kind: 'review' };
  return (await app.provider.db.draft.findFirst({ where }))?.id;
}

async function forAdmin(world: World, chat: Chat): Promise<Guide> {
  if (!(await isGated(world, chat))) {
    return {
      hint: 'Start here: set up an age gate for this community.',
      suggestions: ['', ' assurance:self-declared', ' proofs:true'].map((more) =>
        type(chat, 'room', SET_UP + more),
      ),
    };
  }
  const members = CAST.filter((who) => who !== 'admin');
  const moderation: Suggestion[] = [];
  for (const who of members) {
    const code = await reviewCode(world, chat, who);
    if (code) return forReviewer(chat, who, code);
    const revoke = `/revoke member:@${NAMES[who]}`;
    if (await revoked(world, chat, who)) moderation.push(type(chat, 'room', `${revoke} lift:true`));
    else if (chat.standing(who).access) moderation.push(type(chat, 'room', `${revoke} reason:testing`));
  }
  const where = { account: { in: members.map((who) => chat.people[who].account) }, state: 'open' };
  const open = await world.app.provider.db.receivedRequest.findFirst({
    where,
    orderBy: { createdAt: 'desc' },
  });
  const asked = members.find((who) => chat.people[who].account === open?.account);
  const tools = [...moderation, type(chat, 'room', '/audit'), type(chat, 'room', '/gate status')];
  if (asked)
    return {
      hint: `A question is waiting for ${NAMES[asked]}.`,
      suggestions: [be(asked, 'provider'), ...tools],
    };
  return moderation.length > 0
    ? { hint: 'Moderators see admissions and revocations, and never a no.', suggestions: tools }
    : { hint: 'The gate is on. Now try to pass it.', suggestions: [be('newcomer'), be('adult'), ...tools] };
}

function forReviewer(chat: Chat, who: Who, code: string): Guide {
  const card = chat.lines('admin').findLast(({ bot }) => bot === 'provider');
  const label = (message: Message): string => renderPlain(message, 'en', 80);
  const steps: [string, string][] = [
    [label(say('takeButton')), 'Take the request, so that no other reviewer works on it.'],
    [label(say('reviewAtLeastButton', { age: 18 })), `Record what you checked about ${NAMES[who]}.`],
    [code, `Open ${NAMES[who]}'s request.`],
    [label(say('queueButton')), 'The provider has told you that someone is waiting.'],
  ];
  for (const [wanted, hint] of steps) {
    if (card?.buttons.some((button) => button.label === wanted))
      return { hint, button: { id: card.id, label: wanted, place: card.place }, suggestions: [] };
  }
  const suggestions = [type(chat, 'provider', '/review')];
  return { hint: `${NAMES[who]} asked for a review, and you are a reviewer.`, suggestions };
}

/** The step that the provider's latest message asks for. */
function withProvider(chat: Chat, lines: Line[], asked: boolean): Guide | undefined {
  const last = lines.findLast(({ bot }) => bot === 'provider');
  if (last?.asks)
    return {
      hint: 'Type a date of birth. Make one up.',
      suggestions: [type(chat, 'provider', '12 April 1998')],
    };
  for (const [key, hint] of ONWARD) {
    const button = buttonIn(last, key);
    if (button && (asked || key !== 'shareButton')) return { hint, button, suggestions: [] };
  }
  return last && asked
    ? { hint: 'A question is waiting for you.', suggestions: [type(chat, 'provider', '/consent')] }
    : undefined;
}

async function nextStep(world: World, chat: Chat, who: Who): Promise<Guide> {
  const join = (label: string): Suggestion[] =>
    chat.mayJoin(who) ? [{ label, action: { type: 'join' } }] : [];
  if (!(await isGated(world, chat)))
    return {
      hint: 'There is no gate yet. The admin sets one up.',
      suggestions: [be('admin'), ...join('Join')],
    };
  if (await revoked(world, chat, who))
    return {
      hint: 'A moderator revoked your access, and only one can lift that.',
      suggestions: [be('admin')],
    };

  const request = await world.app.provider.db.receivedRequest.findFirst({
    where: { account: chat.people[who].account },
    orderBy: { createdAt: 'desc' },
  });
  const shared = request?.state === 'shared';
  const other = platformOf(chat.room.ref) === 'discord' ? 'Telegram' : 'Discord';
  const elsewhere: Suggestion = {
    label: `Try ${other}`,
    view: { platform: other.toLowerCase(), who: 'admin', place: 'room' },
  };
  if (shared && request.answer && chat.standing(who).access) {
    const next = AFTER_ADMISSION[who];
    const suggestions = [next ? be(next) : elsewhere, type(chat, 'consumer', '/privacy')];
    return { hint: 'You are in, and the community never saw your birthday.', suggestions };
  }
  if (shared && !request.answer)
    return {
      hint: 'A no admits nobody, and moderators cannot see it.',
      suggestions: [elsewhere, be('admin')],
    };
  if (await reviewCode(world, chat, who))
    return { hint: 'Your review is waiting for the admin.', suggestions: [be('admin', 'provider')] };

  const lines = chat.lines(who);
  const step = withProvider(chat, lines, request?.state === 'open');
  if (step) return step;
  if (chat.mayJoin(who)) return { hint: 'You are outside. Ask to get in.', suggestions: join('Ask to join') };
  if (shared)
    return { hint: 'Your answer is with the community.', suggestions: [type(chat, 'consumer', '/verify')] };
  const button = lines.map((line) => buttonIn(line, 'verifyButton')).findLast(Boolean);
  // A private button belongs to one request, so once that is closed only a new /verify helps.
  return button && (button.place === 'room' || !request || request.state === 'open')
    ? { hint: `Press “${button.label}”.`, button, suggestions: [] }
    : { hint: 'Start an age check.', suggestions: [type(chat, 'consumer', '/verify')] };
}

export async function guideFor(world: World, chat: Chat, who: Who): Promise<Guide> {
  if (who === 'admin') return forAdmin(world, chat);
  const guide = await nextStep(world, chat, who);
  const known = await findRecord(world.app.provider, chat.people[who].account);
  const where = { proofs: true, community: { ref: chat.room.ref } };
  const proves =
    known &&
    !chat.standing(who).access &&
    !chat.mayJoin(who) &&
    (await world.app.consumer.db.gate.count({ where })) > 0;
  const asksIn = platformOf(chat.room.ref) === 'discord' ? 'room' : 'consumer';
  const byWallet = proves
    ? [type(chat, 'provider', '/credential zk:true'), type(chat, asksIn, '/present')]
    : [];
  return {
    ...guide,
    suggestions: [...guide.suggestions, ...byWallet, type(chat, 'provider', known ? '/mydata' : '/enroll')],
  };
}
