import { sha256 } from '../../../../protocol/signature.js';
import type { Provider } from '../../context.js';
import { changeDraft, findDrafts, type OpenDraft } from '../../drafts.js';
import { handleOf } from '../web/visitor.js';
import { SESSION, type Session, type Step } from './session.js';

/** Stored sessions, which the app and the browser both find and move on. */

/** An address holds the session's id and one of its secrets. Returns which. */
export async function findSession(
  provider: Provider,
  token: string | undefined,
): Promise<{ session: OpenDraft<Session>; by: keyof Session['secrets'] } | undefined> {
  const [id = '', secret = ''] = handleOf(token).split('-');
  const [session] = await findDrafts(provider, SESSION, { id });
  const by = (['link', 'qr', 'back'] as const).find(
    (name) => session && sha256(session.value.secrets[name]) === sha256(secret),
  );
  return session && by && { session, by };
}

/** The new step, or undefined if the session is gone. */
export async function moveSession(
  provider: Provider,
  id: string,
  next: (step: Step) => Step,
): Promise<Step | undefined> {
  const moved = await changeDraft(provider, SESSION, id, ({ value }) => ({
    ...value,
    step: next(value.step),
  }));
  return moved?.value.step;
}
