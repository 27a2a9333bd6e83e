import { openPresentation } from '../../protocol/credentials/read.js';
import type { Credential, Presentation, VerifyOptions } from '../../protocol/credentials/types.js';
import { verifyCredential, verifyPresentation } from '../../protocol/credentials/verify.js';
import { Refusal } from '../../protocol/errors.js';
import { statusIn } from '../exchange/registry.js';
import { spendNonce } from './challenges.js';
import type { Api } from './context.js';
import { type Invalid, invalid } from './errors.js';
import { givenKeys } from './keys.js';

type Verdict = { valid: true; unchecked: string[] } | Invalid;
export type CredentialVerdict = Verdict & { credential: Credential };
type PresentationVerdict = Verdict & { presentation: Presentation; results: CredentialVerdict[] };

interface Expectations {
  audience?: string;
  nonce?: string;
  holder?: string;
  holderKey?: string;
  issuerKeys?: [did: string, key: string][];
  /** Refuse a revocable credential that the registry does not know. */
  needsStatus: boolean;
}

/** The registry is always asked. Without `needsStatus`, a credential that it does not know is reported. */
export async function judgeCredential(
  api: Api,
  credential: Credential,
  keysOf: VerifyOptions['keysOf'],
  needsStatus: boolean,
): Promise<CredentialVerdict> {
  const status = await statusIn(api.db, credential);
  const isChecked = needsStatus || status !== 'unknown' || !credential.status;
  const statusOf = isChecked ? async () => status : undefined;
  return verifyCredential(credential.text, { now: api.now(), keysOf, statusOf }).then(
    ({ unchecked }) => ({ valid: true, unchecked, credential }),
    (error) => ({ ...invalid(error), credential }),
  );
}

export async function judgePresentation(
  api: Api,
  text: string,
  { audience, nonce, holder, holderKey, issuerKeys = [], needsStatus }: Expectations,
): Promise<PresentationVerdict> {
  const presentation = openPresentation(text).document;
  const results: CredentialVerdict[] = [];
  try {
    if (holder !== undefined && holder !== presentation.holder)
      throw new Refusal('holder_mismatch', 'The presentation is not from the holder named beside it.');
    // The holder's key is kept from the issuers', so that it cannot vouch for a credential.
    const issuersKeys = givenKeys(issuerKeys);
    const keysOf = givenKeys([[presentation.holder, holderKey], ...issuerKeys]);
    for (const credential of presentation.credentials)
      results.push(await judgeCredential(api, credential, issuersKeys, needsStatus));
    const verified = await verifyPresentation(presentation.text, { now: api.now(), keysOf, audience, nonce });
    const unchecked = new Set<string>(verified.unchecked.filter((check) => check !== 'revocation'));
    for (const result of results) {
      if (!result.valid) throw new Refusal(result.code, result.error);
      for (const check of result.unchecked) unchecked.add(check);
    }
    await spendNonce(api, presentation.nonce);
    return { valid: true, unchecked: [...unchecked], presentation, results };
  } catch (error) {
    return { ...invalid(error), presentation, results };
  }
}
