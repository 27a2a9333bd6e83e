import { z } from 'zod';
import type { Answer } from '../../../protocol/credentials/answer.js';
import { SECOND } from '../../../protocol/time.js';
import type { Session } from '../session.js';
import { t } from '../texts/index.js';
import { labelled, note, plain, textBox, warning } from '../view/dom.js';
import { button, copy, download, show } from '../view/screen.js';

/** After consent: post the answer or, failing that, hand it to the person. */

const TIMEOUT = 15 * SECOND;
const replySchema = z.object({ message: z.string() });

/** Why the post failed, if it did. */
async function post(url: string, body: Answer['body']): Promise<string | undefined> {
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
  if (sent.status === 'rejected') return t('unreachable');
  if (sent.value.ok) return undefined;
  // It is refused either way. A body that is not JSON, such as a proxy's page, is shown as its status.
  const reply = replySchema.safeParse(await sent.value.json().catch(() => undefined)).data;
  return t('refused', plain(reply?.message.slice(0, 300) ?? `HTTP ${sent.value.status}`));
}

export async function deliver(session: Session, { body, text }: Answer, callbackUrl?: string): Promise<void> {
  const problem = callbackUrl && (await post(callbackUrl, body));
  if (callbackUrl && !problem)
    return void show(t('sent'), note('sentHelp'), button('next', session.home, 'primary'));
  show(
    t('answer'),
    problem && warning(problem),
    note('answerHelp'),
    labelled('answer', textBox({ value: text, readOnly: true })),
    button('copy', () => copy(text), 'primary'),
    button('saveFile', () => download('presentation.txt', text)),
    button('back', session.home),
  );
}
