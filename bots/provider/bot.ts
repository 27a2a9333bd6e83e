import { MAX_AGE } from '../../protocol/age.js';
import { looksLikeDocument } from '../../protocol/credentials/read.js';
import { looksLikeToken } from '../../protocol/token.js';
import type { Call, ChatBot, Reply } from '../chat/chat.js';
import { lines, say } from '../chat/messages/say.js';
import { withPolicyLink } from '../chat/policy-link.js';
import { PRESENT_OPTIONS, presentedIn } from '../exchange/presenting.js';
import { ageCredential } from './consent/age-credential.js';
import { issuePass, offerPass } from './consent/pass.js';
import { declinePasted, showPasted, signPasted } from './consent/pasted.js';
import { decline, share } from './consent/share.js';
import { lastLocale, openCard, waitingCard } from './consent/show.js';
import type { Provider } from './context.js';
import { explainForget, forget } from './control/forget.js';
import { exportMyData, showMyData, withdraw } from './control/my-data.js';
import { YOUNGEST } from './records/cautions.js';
import { claimLink, confirmLink, enterCode, offerLink, refuseLink } from './records/link.js';
import { askForReview, cancelReview, explainReview } from './reviews/asking.js';
import { pauseNotices, reviewHome, showQueue } from './reviews/queue.js';
import { declineRequest, handBack, inspect, takeRequest, vouch } from './reviews/reviewing.js';
import { undoReview } from './reviews/undoing.js';
import { offerAgeApp } from './sources/age-app/offer.js';
import { fileSent, presentIdentity } from './sources/credential.js';
import { offerSignIn } from './sources/oidc/link.js';
import { confirmDate, enroll } from './sources/self-declared.js';
import { ageWanted } from './sources/ways.js';
import { offerPassport } from './sources/yivi/offer.js';

/** Every command and button of the provider, for both platforms. All replies are private. */
export function providerBot(provider: Provider): ChatBot {
  const help = async (): Promise<Reply> => ({ text: lines(say('providerHelp'), say('credentialHelp')) });
  const consent = async (call: Call): Promise<Reply> =>
    (await waitingCard(provider, call.account)) ?? { text: say('nothingWaiting') };
  return {
    commands: [
      { name: 'consent', description: 'consentCommand', run: consent },
      {
        name: 'enroll',
        description: 'enrollCommand',
        options: [{ name: 'date', type: 'text', description: 'dateOption', max: 80 }],
        run: (call, { date }) => enroll(provider, call, date as string | undefined),
      },
      {
        name: 'review',
        description: 'reviewCommand',
        options: [
          { name: 'code', type: 'text', description: 'reviewCodeOption', max: 40 },
          { name: 'date', type: 'text', description: 'reviewDateOption', max: 80 },
          { name: 'at-least', type: 'integer', description: 'atLeastOption', min: YOUNGEST, max: MAX_AGE },
        ],
        run: (call, { code, date, 'at-least': atLeast }) =>
          code === undefined
            ? reviewHome(provider, call)
            : inspect(provider, call, {
                code: code as string,
                date: date as string,
                atLeast: atLeast as number,
              }),
      },
      {
        name: 'link',
        description: 'linkCommand',
        options: [{ name: 'code', type: 'text', description: 'linkCodeOption', max: 40 }],
        run: (call, { code }) =>
          code === undefined ? offerLink(provider, call) : enterCode(provider, call, code as string),
      },
      {
        name: 'answer',
        description: 'answerCommand',
        options: [{ name: 'token', type: 'text', description: 'tokenOption', prose: true }],
        run: (call, { token }) => showPasted(provider, call, token as string | undefined),
      },
      {
        name: 'present',
        description: 'presentCommand',
        options: PRESENT_OPTIONS,
        run: async (call, options) => presentIdentity(provider, call, await presentedIn(options)),
      },
      {
        name: 'credential',
        description: 'credentialCommand',
        options: [
          { name: 'min-age', type: 'integer', description: 'passAgeOption', min: YOUNGEST, max: MAX_AGE },
          { name: 'zk', type: 'boolean', description: 'zkOption' },
        ],
        run: (call, options) =>
          options.zk
            ? ageCredential(provider, call)
            : offerPass(provider, call, options['min-age'] as number | undefined),
      },
      { name: 'mydata', description: 'mydataCommand', run: (call) => showMyData(provider, call) },
      { name: 'forget', description: 'forgetCommand', run: async () => explainForget(provider) },
      {
        name: 'privacy',
        description: 'privacyCommand',
        run: async () =>
          withPolicyLink(provider.settings, { text: say('providerPrivacy', { provider: provider.domain }) }),
      },
      { name: 'help', description: 'helpCommand', run: help },
    ],
    actions: {
      open: { linkable: true, run: (call, handle) => openCard(provider, call, handle) },
      share: { run: (call, handle) => share(provider, call, handle) },
      decline: { run: (call, handle) => decline(provider, call, handle) },
      born: { run: (call, handle) => confirmDate(provider, call, handle) },
      review: { run: (call) => explainReview(provider, call) },
      unreview: { run: (call) => cancelReview(provider, call) },
      queue: {
        run: async (call, page) => ({
          ...(await showQueue(provider, call, Number(page) || 0)),
          replace: page !== '',
        }),
      },
      pause: { run: (call, state) => pauseNotices(provider, call, state === 'on') },
      take: { run: (call, code) => takeRequest(provider, call, code) },
      untake: { run: (call, code) => handBack(provider, call, code) },
      refuse: { run: (call, handle) => declineRequest(provider, call, handle) },
      askreview: { run: (call) => askForReview(provider, call) },
      inspect: { run: (call, code) => inspect(provider, call, { code }) },
      vouch: { run: (call, handle) => vouch(provider, call, handle) },
      undo: { run: (call, id) => undoReview(provider, call, id) },
      claim: { run: (call, code) => claimLink(provider, call, code) },
      link: { run: (call, id) => confirmLink(provider, call, id) },
      nolink: { run: (call, id) => refuseLink(provider, call, id) },
      sign: { run: (call, handle) => signPasted(provider, call, handle) },
      nosign: { run: (call, id) => declinePasted(provider, call, id) },
      zk: { run: (call, handle) => ageCredential(provider, call, handle) },
      pass: { run: (call, handle) => issuePass(provider, call, handle) },
      present: { run: (call) => presentIdentity(provider, call, undefined) },
      passport: {
        run: async (call, age) => offerPassport(provider, call, await ageWanted(provider, call.account, age)),
      },
      ageapp: {
        run: async (call, age) => offerAgeApp(provider, call, await ageWanted(provider, call.account, age)),
      },
      identify: { run: (call, key) => offerSignIn(provider, call, key) },
      mydata: {
        run: async (call, page) => ({
          ...(await showMyData(provider, call, Number(page) || 0)),
          replace: true,
        }),
      },
      export: { run: (call) => exportMyData(provider, call) },
      withdraw: { run: (call, id) => withdraw(provider, call, id) },
      forget: { run: (call) => forget(provider, call) },
      cancel: { run: async () => ({ text: say('cancelled'), replace: true }) },
    },
    localeOf: (account) => lastLocale(provider, account),
    greet: async (call) => (await waitingCard(provider, call.account)) ?? help(),
    typed: (call, text) => {
      if (looksLikeDocument(text)) return presentIdentity(provider, call, text);
      if (looksLikeToken(text)) return showPasted(provider, call, text);
      return /\p{Nd}/u.test(text) ? enroll(provider, call, text) : help();
    },
    sent: (call, file) => fileSent(provider, call, file),
  };
}
