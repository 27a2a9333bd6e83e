import type { Refusal } from '../../../protocol/errors.js';
import { createKyuixRequest } from '../../../protocol/kyuix.js';
import type { Call, Reply } from '../../chat/chat.js';
import { wordingRefusals } from '../../chat/dispatch.js';
import { type Message, say } from '../../chat/messages/say.js';
import { tokenProblem } from '../../chat/messages/words.js';
import type { Consumer } from '../context.js';
import type { SeatIn } from '../seats/seat.js';
import { PASSING } from './inbox.js';
import { storeRequest } from './requests.js';
import { receiveResponse } from './verdicts.js';

/** Kyuix v1 by copy and paste, for a provider that the operator has marked as legacy. */

export async function handOutToken(consumer: Consumer, seat: SeatIn, provider: string): Promise<Reply> {
  const request = createKyuixRequest({
    minAge: seat.gate.minAge,
    issuerDomain: consumer.domain,
    now: consumer.now(),
  });
  const { token } = await storeRequest(consumer, seat, provider, request);
  return { text: say('legacyRequest', { provider, token: { code: token } }) };
}

function problemOf({ code }: Refusal): Message {
  return PASSING.includes(code) && code !== 'signature_invalid' ? say('legacyLater') : tokenProblem(code);
}

export function takePasted(consumer: Consumer, { account }: Call, token: string): Promise<Reply> {
  return wordingRefusals(problemOf, async () => {
    await receiveResponse(consumer, token, account);
    return { text: say('legacyTaken') };
  });
}
