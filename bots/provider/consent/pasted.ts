import { randomUUID } from 'node:crypto';
import type { Refusal } from '../../../protocol/errors.js';
import {
  answerKyuixRequest,
  type KyuixRequest,
  kyuixMinAge,
  kyuixRequestSchema,
} from '../../../protocol/kyuix.js';
import { after, MINUTE } from '../../../protocol/time.js';
import { decodeToken, encodeToken } from '../../../protocol/token.js';
import type { Call, Reply } from '../../chat/chat.js';
import { Stop, wordingRefusals } from '../../chat/dispatch.js';
import { lines, type Message, paragraphs, say } from '../../chat/messages/say.js';
import { tokenProblem } from '../../chat/messages/words.js';
import type { Provider } from '../context.js';
import { type DraftKind, saveDraft, takeDraft } from '../drafts.js';
import { answerFor, findRecord, lockRecord } from '../records/record.js';
import { countAge, refuseAge } from './ages.js';
import { answerLine, consentButtons, fingerprint, notReady } from './card.js';
import { KEEP_REQUESTS } from './requests.js';

/** `/answer`: a Kyuix v1 request, which the person carries here and whose response they carry back. */

const PASTED: DraftKind<KyuixRequest> = { name: 'pasted', lifetime: 15 * MINUTE, schema: kyuixRequestSchema };

/** A v1 request can claim any sender, so they all share one allowance of ages. */
const ANY_SENDER = { consumer: 'Kyuix v1', community: '' };

function problemOf({ code }: Refusal): Message {
  return code === 'too_many_ages' ? say('pastedTooManyAges') : tokenProblem(code);
}

export function showPasted(provider: Provider, { account }: Call, token: string | undefined): Promise<Reply> {
  return wordingRefusals(problemOf, async () => {
    if (token === undefined) return { text: say('answerHow') };
    const request = decodeToken(token, { 'kyuix.request.v1': kyuixRequestSchema });
    const minAge = kyuixMinAge(request, provider.now());
    const record = await findRecord(provider, account);
    const answer = answerFor(record, account, request.subject.value);
    if (!answer) return notReady(provider, record, undefined, 'self-declared', minAge);
    if ((await provider.db.$executeRaw(countAge(provider, { account, minAge, ...ANY_SENDER }))) === 0)
      refuseAge();
    const id = await saveDraft(provider, PASTED, account, request);
    return {
      text: paragraphs(
        say('cardQuestion', { community: request.issuerDomain, age: minAge }),
        answerLine(answer),
        lines(say('pastedShared'), say('cardNotShared')),
        say('pastedUnsigned'),
        !answer.answer && say('cardWarnNo'),
      ),
      buttons: consentButtons(answer, `sign_${id}_${fingerprint(provider, id, answer)}`, `nosign_${id}`),
    };
  });
}

export function signPasted(provider: Provider, { account }: Call, handle: string): Promise<Reply> {
  const [id, shown] = [handle.slice(0, 32), handle.slice(33)];
  return wordingRefusals(problemOf, () =>
    provider.db.$transaction(async (tx) => {
      const request = (await takeDraft(provider, PASTED, { id, account }, tx))?.value;
      const answer =
        request && answerFor(await lockRecord(provider, tx, account), account, request.subject.value);
      if (!request || !answer || fingerprint(provider, id, answer) !== shown)
        throw new Stop(say('buttonGone'));
      const now = provider.now();
      const asking = { account, minAge: kyuixMinAge(request, now), ...ANY_SENDER };
      const times = {
        cardAt: now,
        createdAt: now,
        expiresAt: now,
        sharedAt: now,
        keepUntil: after(now, KEEP_REQUESTS),
      };
      await tx.receivedRequest.create({
        data: {
          id: randomUUID(),
          token: encodeToken(request),
          state: 'pasted',
          ...asking,
          ...answer,
          ...times,
        },
      });
      const response = answerKyuixRequest(request, {
        answer: answer.answer,
        providerDomain: provider.domain,
        key: provider.key,
        now,
      });
      return { text: say('pastedSigned', { token: { code: encodeToken(response) } }), replace: true };
    }),
  );
}

export async function declinePasted(provider: Provider, { account }: Call, id: string): Promise<Reply> {
  await takeDraft(provider, PASTED, { id, account });
  return { text: say('cancelled'), replace: true };
}
