import { answerBoundRequest } from '../../../protocol/bound.js';
import { after, DAY } from '../../../protocol/time.js';
import { encodeToken } from '../../../protocol/token.js';
import type { Call, Reply } from '../../chat/chat.js';
import { Stop } from '../../chat/dispatch.js';
import { paragraphs, say } from '../../chat/messages/say.js';
import { readRequest } from '../../exchange/calls.js';
import type { Provider } from '../context.js';
import { shareable } from '../records/record.js';
import { cardFor, fingerprint } from './card.js';
import { checkStillOpen, ownRequest } from './show.js';

const UNANSWERED = { in: ['open', 'declined'] };

/** The only place where a bound request is answered: the person has pressed Share. */
export async function share(provider: Provider, call: Call, handle: string): Promise<Reply> {
  const [id, shown] = [handle.slice(0, 36), handle.slice(37)];
  const { row, record } = await ownRequest(provider, call, id);
  checkStillOpen(provider, row);
  if (!UNANSWERED.in.includes(row.state)) throw new Stop(say('alreadyShared'));
  const request = readRequest(row.token);
  const answer = shareable(record, request);
  if (!record || !answer || fingerprint(provider, id, answer) !== shown) {
    const { text, buttons } = await cardFor(provider, record, request);
    return { text: paragraphs(say('cardChanged'), text), buttons, replace: true };
  }
  const now = provider.now();
  const response = answerBoundRequest(request, { ...answer, key: provider.key, now });
  // A yes stays on file for as long as there can be an admission to withdraw.
  const keepUntil = new Date(
    Math.max(
      +row.keepUntil,
      answer.answer ? +after(new Date(response.expiresAt), request.admissionDays * DAY) : 0,
    ),
  );
  // The record's lock orders this against any change: one before it shows in the version, and one after withdraws it.
  const posted = await provider.db.$executeRaw`
    WITH shared AS (
      UPDATE provider.requests
      SET state = 'shared', answer = ${answer.answer}, assurance = ${answer.assurance}, "sharedAt" = ${now}, "keepUntil" = ${keepUntil}
      WHERE id = ${id}::uuid AND state = ANY (${UNANSWERED.in}::text[])
        AND EXISTS (SELECT FROM provider.people WHERE id = ${record.personId}::uuid AND version = ${record.version} FOR SHARE)
      RETURNING consumer
    )
    INSERT INTO provider.inbox (id, consumer, token, "availableAt", "expiresAt")
    SELECT gen_random_uuid(), consumer, ${encodeToken(response)}, ${now}, ${new Date(response.expiresAt)} FROM shared`;
  // The record or the request has changed meanwhile, so that signature is thrown away.
  if (posted === 0) return share(provider, call, handle);
  provider.events.emit('inbox');
  return {
    text: say(answer.answer ? 'sharedYes' : 'sharedNo', { community: request.community.name }),
    replace: true,
  };
}

/** Sends nothing, so the consumer cannot tell it from silence. */
export async function decline(provider: Provider, call: Call, handle: string): Promise<Reply> {
  const { id } = (await ownRequest(provider, call, handle)).row;
  const { count } = await provider.db.receivedRequest.updateMany({
    where: { id, state: UNANSWERED },
    data: { state: 'declined' },
  });
  return { text: say(count > 0 ? 'declined' : 'alreadyShared'), replace: true };
}
