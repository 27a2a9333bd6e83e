import { type Answer, answerWith, offersFor, planAnswer } from '../../protocol/credentials/answer.js';
import { parseOrRefuse } from '../../protocol/credentials/errors.js';
import { createPresentation } from '../../protocol/credentials/issue.js';
import { decodeRequest } from '../../protocol/credentials/proof-request.js';
import { callbackField } from '../../protocol/credentials/request-fields.js';
import { type Wallet, walletSigner } from '../../protocol/wallet/contents.js';
import { credentialIn } from '../../protocol/wallet/held.js';
import { ageCredentialsFor } from '../../protocol/wallet/zk.js';
import { type AgeProofRequest, checkAgeProofRequest, proveAge } from '../../protocol/zk/age-proof.js';
import { type Item, itemOf } from './items.js';
import { conditionOf, factsOf, nameOf } from './names.js';
import { t } from './texts/index.js';
import { plain } from './view/dom.js';
import { Problem } from './view/problems.js';

/** A request of any kind, in the one shape that the consent screen shows. */

export interface Slot {
  title: string;
  /** The conditions, or why else a credential may not fit. */
  terms: string;
  required: boolean;
  /** What to say if nothing fits. */
  missing: 'noMatch' | 'noProof';
  options: Pick<Item, 'summary' | 'facts'>[];
}

export interface Question {
  request: { verifierName: string; audience: string; purpose: string; callbackUrl?: string };
  slots: Slot[];
  /** Signs. `picks` has the index of an option for each slot, or -1 for one that is left out. */
  answer(picks: number[]): Promise<Answer>;
}

export function credentialQuestion(wallet: Wallet, text: string): Question {
  const request = decodeRequest(text, new Date());
  const held = wallet.credentials.flatMap(({ token }) => credentialIn(token) ?? []);
  const offers = offersFor(request, held, wallet.did, new Date());
  return {
    request,
    slots: offers.map(({ want, fitting }) => ({
      title: nameOf(want.type),
      terms: [...want.conditions.map(conditionOf), ...(want.fields ?? []).map(nameOf)].join(', '),
      missing: 'noMatch',
      required: want.required,
      options: fitting.map((credential) => itemOf(credential)),
    })),
    async answer(picks) {
      const picked = offers.map(({ fitting }, slot) => fitting[picks[slot] ?? -1]);
      if (!picked.some(Boolean)) throw new Problem('badChoice');
      const plan = planAnswer(request, picked, wallet.did, new Date());
      return answerWith(request, await createPresentation({ ...plan, holder: walletSigner(wallet) }));
    },
  };
}

export function ageQuestion(wallet: Wallet, request: AgeProofRequest): Question {
  checkAgeProofRequest(request, new Date());
  parseOrRefuse(callbackField.optional(), request.callbackUrl, 'callback of the request');
  const fitting = ageCredentialsFor(wallet, request, new Date());
  const title = t('atLeast', String(request.minAge));
  const options = fitting.map(({ disclosed }) => ({
    summary: plain(`${disclosed.account}, ${disclosed.provider}`),
    facts: factsOf({ [t('type')]: title, ...disclosed }),
  }));
  return {
    request,
    slots: [{ title, terms: '', required: true, missing: 'noProof', options }],
    async answer([pick = -1]) {
      const picked = fitting[pick];
      if (!picked) throw new Problem('badChoice');
      const text = JSON.stringify(await proveAge(picked.data, request, new Date()));
      return { body: { presentation: text }, text };
    },
  };
}
