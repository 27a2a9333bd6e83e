import { z } from 'zod';
import type { Answer } from '../../../protocol/credentials/answer.js';
import { SECOND } from '../../../protocol/time.js';
import type { Session } from '../session.js';
import { t } from '../texts/index.js';
import { note, plain, warning } from '../view/dom.js';
import { back, button, download, show, toCopy } from '../view/screen.js';

/** After consent: post the answer or, failing that, hand it to the person. */

const TIMEOUT = 15 * SECOND;
const replySchema = z.object({ message: z.string() });

/** Why the post failed, if it did. It is `final` if the verifier itself read the answer and said no. */
async function post(
  url: string,
  body: Answer['body'],
): Promise<{ why: string; final?: boolean } | undefined> {
  const [sent] = await Promise.allSettled([
    fetch(url, {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify(body),
      credentials: 'omit',
      // The person agreed to this address and no other.
      redirect: 'error',
      signal: AbortSignal.timeout(TIMEOUT),
    }),
  ]);
  if (sent.status === 'rejected') return { why: t('unreachable') };
  if (sent.value.ok) return undefined;
  // It is refused either way. A body that is not JSON, such as a proxy's page, is shown as its status.
  const reply = replySchema.safeParse(await sent.value.json().catch(() => undefined)).data;
  const { status } = sent.value;
  const why = t('refused', plain(reply?.message.slice(0, 300) ?? `HTTP ${status}`));
  return { why, final: reply && status === 400 };
}

export async function deliver(session: Session, { body, text }: Answer, callbackUrl?: string): Promise<void> {
  const problem = callbackUrl ? await post(callbackUrl, body) : undefined;
  if (callbackUrl && !problem)
    return void show(t('sent'), note('sentHelp'), button('next', session.home, 'primary back'));
  if (problem?.final) return void show(t('answer'), warning(problem.why), back(session.home));
  show(
    t('answer'),
    problem && warning(problem.why),
    note('answerHelp'),
    ...toCopy('answer', text),
    button('saveFile', () => download('presentation.txt', text)),
    back(session.home),
  );
}
