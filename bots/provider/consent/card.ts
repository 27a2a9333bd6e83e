import { cutoffFor } from '../../../protocol/age.js';
import type { BoundRequest } from '../../../protocol/bound.js';
import type { Assurance } from '../../../protocol/fields.js';
import type { Button, Reply } from '../../chat/chat.js';
import { platformName } from '../../chat/chat.js';
import { lines, type Message, paragraphs, say } from '../../chat/messages/say.js';
import { assuranceWords } from '../../chat/messages/words.js';
import { isDiscreetName } from '../../exchange/codes.js';
import type { Provider } from '../context.js';
import type { Answer } from '../records/evidence.js';
import { answerFor, type PersonRecord, shareable } from '../records/record.js';
import { waysToProve } from '../sources/ways.js';

/** Ties a Share button to the answer that its card showed, without giving the answer away. */
export function fingerprint(provider: Provider, subject: string, { answer, assurance }: Answer): string {
  return provider.vault.marker('card', `${subject} ${answer} ${assurance}`).slice(0, 10);
}

/** The two buttons, with Share played down when the answer is no. */
export function consentButtons({ answer }: Answer, share: string, decline: string): Button[] {
  return [
    { label: say('shareButton'), action: share, style: answer ? 'primary' : undefined },
    { label: say('declineButton'), action: decline, style: answer ? undefined : 'primary' },
  ];
}

export function answerLine({ answer }: Answer): Message {
  return say('cardAnswer', { answer: say(answer ? 'yes' : 'no') });
}

/** Why nothing can be shared yet, and what the person can do about it. */
export async function notReady(
  provider: Provider,
  record: PersonRecord | undefined,
  known: Answer | undefined,
  least: Assurance,
  age: number,
): Promise<Reply> {
  const ways = await waysToProve(provider, record, least, age);
  const needed = assuranceWords(least);
  let reason = least === 'self-declared' ? say('cardNoRecord') : say('cardNoRecordNeeds', { needed });
  if (known) reason = say('cardNeedsMore', { needed, actual: assuranceWords(known.assurance) });
  else if (record?.findings.length) reason = say('cardCannotTell');
  return {
    text: paragraphs(reason, known?.answer === false && say('cardWouldBeNo'), ways.text),
    buttons: ways.buttons,
  };
}

/** The question is worded here, from the signed predicate. Of the consumer's text, only a name is shown. */
export async function cardFor(
  provider: Provider,
  record: PersonRecord | undefined,
  request: BoundRequest,
): Promise<Reply> {
  const {
    requestId: id,
    account,
    community,
    consumerDomain,
    predicate,
    minAssurance,
    admissionDays,
  } = request;
  const heading = lines(
    say('cardQuestion', { community: community.name, age: predicate.minAge }),
    say('cardAskedBy', {
      consumer: consumerDomain,
      platform: platformName(account),
    }),
    isDiscreetName(community.name) && say('cardDiscreet'),
  );
  const answer = shareable(record, request);
  if (!answer) {
    // "At least 18" that was found today cannot answer a question that was counted from yesterday.
    const today = {
      ...request,
      predicate: { ...predicate, cutoff: cutoffFor(predicate.minAge, provider.now()) },
    };
    if (shareable(record, today)?.answer) return { text: paragraphs(heading, say('cardAskAgain')) };
    const { text, buttons } = await notReady(
      provider,
      record,
      answerFor(record, account, predicate.cutoff),
      minAssurance,
      predicate.minAge,
    );
    return { text: paragraphs(heading, text), buttons };
  }
  return {
    text: paragraphs(
      heading,
      answerLine(answer),
      lines(say('cardShared', { assurance: assuranceWords(answer.assurance) }), say('cardNotShared')),
      answer.answer ? say('cardLasts', { days: { count: admissionDays, unit: 'day' } }) : say('cardWarnNo'),
    ),
    buttons: consentButtons(answer, `share_${id}_${fingerprint(provider, id, answer)}`, `decline_${id}`),
  };
}
