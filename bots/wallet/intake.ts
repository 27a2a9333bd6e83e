import { isDidKey } from '../../protocol/credentials/did.js';
import { checkSize } from '../../protocol/credentials/json.js';
import { unwrapLink } from '../../protocol/credentials/link.js';
import { pastedPart } from '../../protocol/credentials/pasted.js';
import { looksLikeDocument, openCredential } from '../../protocol/credentials/read.js';
import { verifyCredential } from '../../protocol/credentials/verify.js';
import { checkWindow } from '../../protocol/time.js';
import { addCredential } from '../../protocol/wallet/contents.js';
import { verifiedZkCredential, withZk } from '../../protocol/wallet/zk.js';
import { ageProofRequestSchema, readAs } from '../../protocol/zk/age-proof.js';
import { itemOf, zkItemOf } from './items.js';
import { ageQuestion, credentialQuestion } from './questions.js';
import { consentScreen } from './screens/consent.js';
import { offerScreen } from './screens/home.js';
import { isBackup, mergeScreen } from './screens/merge.js';
import type { Session } from './session.js';
import { update } from './store.js';
import { t } from './texts/index.js';

/** Tells what came in, and opens its screen. Nothing is stored or sent without a press there. */

async function offerCredential(session: Session, text: string): Promise<void> {
  const now = new Date();
  const { document } = openCredential(text);
  // Any other issuer's key would have to be looked up, and the page asks nobody anything.
  const checkable = isDidKey(document.issuer);
  if (checkable) await verifyCredential(text, { now });
  else checkWindow('credential', now.getTime(), -Infinity, document.expiresAt?.getTime() ?? Infinity);
  const item = itemOf(document);
  const foreign = !item.pass && document.subjectId !== session.wallet.did;
  const cautions = [...(checkable ? [] : [t('unchecked')]), ...(foreign ? [t('foreign')] : [])];
  offerScreen(session, item, (wallet) => addCredential(wallet, document, new Date()), cautions);
}

export async function take(session: Session, input: string): Promise<void> {
  const text = await unwrapLink(pastedPart(input));
  if (isBackup(text)) return mergeScreen(session, text);
  checkSize(text);
  const zk = await verifiedZkCredential(text);
  if (zk)
    return offerScreen(session, zkItemOf(zk), (wallet) => withZk(wallet, zk, new Date()), [t('unchecked')]);
  if (looksLikeDocument(text) || !text.includes('{')) return offerCredential(session, text);
  const { wallet } = await update(session.wallet);
  const forAge = readAs(ageProofRequestSchema, text);
  consentScreen(session, forAge ? ageQuestion(wallet, forAge) : credentialQuestion(wallet, text));
}
