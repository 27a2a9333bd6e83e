import type { Context, Hono } from 'hono';
import { Refusal } from '../../../../protocol/errors.js';
import { say } from '../../../chat/messages/say.js';
import type { Provider } from '../../context.js';
import { findDrafts, type OpenDraft, saveDraft } from '../../drafts.js';
import { addWayOut } from '../web/link.js';
import { showPage } from '../web/page.js';
import { browserOf, handleOf, ownForm, publicUrlOf, showStale } from '../web/visitor.js';
import { addWayBack, doneUrl, hasEnded } from '../web/way-back.js';
import { addAppRoutes } from './app-routes.js';
import { YIVI } from './offer.js';
import { explainPassport, sessionPage, startAgain } from './pages.js';
import { currentCopy } from './scheme.js';
import { newSession, PROBLEMS, pair, SESSION, type Session } from './session.js';
import { schemeSigner } from './settings.js';
import { findSession, moveSession } from './store.js';

/** What the member's browser calls. */
export async function addYiviRoutes(routes: Hono, provider: Provider): Promise<void> {
  const { settings, log } = provider;
  // A file that cannot be read stops the start, where the operator sees it.
  await schemeSigner(settings);
  const pageOf = (id: string): string => `${publicUrlOf(settings)}/yivi/request/${id}`;

  async function ownSession(c: Context): Promise<OpenDraft<Session> | undefined> {
    const [session] = await findDrafts(provider, SESSION, { id: handleOf(c.req.param('id')) });
    return session?.value.browser === browserOf(c) ? session : undefined;
  }

  /** Pairing shows that the app is beside the page. A link could have been sent on to anyone, so the page waits for them. */
  async function mayEnd({ step, secrets }: Session): Promise<boolean> {
    return step.status === 'DONE' && (step.via === 'qr' || hasEnded(provider, secrets.back));
  }

  addAppRoutes(routes, provider);
  addWayBack(routes, provider, YIVI);
  addWayOut(routes, provider, YIVI, {
    explain: async (needed) => ({
      blocks: explainPassport(provider, Number(needed)),
      label: say('goOnButton'),
    }),
    async begin(c, { account, subject, visitor }) {
      const session = newSession(visitor, { needed: Number(subject), unique: settings.YIVI_ONE_ACCOUNT });
      try {
        await currentCopy(provider);
      } catch (error) {
        if (!(error instanceof Refusal)) throw error;
        log.warn({ code: error.code, reason: error.message }, 'a Yivi check could not begin');
        const blocks = [say('pageUnavailable'), startAgain(provider, session)];
        return showPage(c, { locale: visitor.locale, blocks, status: 503 });
      }
      return c.redirect(pageOf(await saveDraft(provider, SESSION, account, session)), 303);
    },
  });

  routes.get('/yivi/request/:id', async (c) => {
    const session = await ownSession(c);
    if (!session) return showStale(c);
    if (await mayEnd(session.value))
      return c.redirect(doneUrl(provider, YIVI, session.value.secrets.back), 303);
    const isAndroid = /Android/.test(c.req.header('user-agent') ?? '');
    return showPage(c, sessionPage(provider, session, { chosen: c.req.query('on'), isAndroid }));
  });

  routes.get('/yivi/request/:id/status', async (c) => {
    const session = (await ownSession(c))?.value;
    const status = session && !(await mayEnd(session)) ? session.step.status : 'OVER';
    return c.json(status, 200, { 'cache-control': 'no-store' });
  });

  routes.post('/yivi/request/:id', async (c) => {
    const [form, session] = [await ownForm(c), await ownSession(c)];
    if (!form || !session) return showStale(c);
    await moveSession(provider, session.id, (step) => pair(step, form.get('pin') ?? ''));
    return c.redirect(pageOf(session.id), 303);
  });

  // The app comes back here after a refusal too.
  routes.get('/yivi/back/:token', async (c) => {
    const token = handleOf(c.req.param('token'));
    const { session, by } = (await findSession(provider, token)) ?? {};
    // The finding outlasts a session that the member has replaced by starting again.
    if (!session || by !== 'back' || session.value.step.status === 'DONE')
      return c.redirect(doneUrl(provider, YIVI, token.split('-')[1] || '-'), 303);
    const { step, browser, locale } = session.value;
    if (browser === browserOf(c)) return c.redirect(pageOf(session.id), 303);
    const [problem] = PROBLEMS[step.status === 'CANCELLED' ? step.problem : 'app_declined'];
    return showPage(c, { locale, blocks: [say(problem)] });
  });
}
