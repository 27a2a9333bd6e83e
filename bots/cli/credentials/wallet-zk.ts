import type { Wallet } from '../../../protocol/wallet/index.js';
import { ageCredentialsFor, zkId } from '../../../protocol/wallet/zk.js';
import {
  type AgeProofRequest,
  ageCredentialSchema,
  checkAgeProofRequest,
  disclosedBy,
  proveAge,
} from '../../../protocol/zk/age-proof.js';
import { tell } from '../command.js';
import { askConsent, type ConsentOptions, choose, deliver, showRequest } from './consent.js';
import { fieldLines } from './output.js';
import { asking, passphraseFor, type WalletOptions, walletAt } from './unlock.js';

/** Zero-knowledge credentials in the wallet. */

export function listZk({
  zkCredentials,
}: Wallet): { id: string; type: string; issuerDid: string; expiresAt?: string }[] {
  return zkCredentials.map((stored) => {
    const { data } = ageCredentialSchema.safeParse(stored);
    const about = data && {
      issuerDid: `dns:${data.key.providerDomain}`,
      expiresAt: disclosedBy(data).expires,
    };
    return { id: zkId(stored), type: String(stored.version), issuerDid: 'a BBS+ key', ...about };
  });
}

export async function presentAge(
  request: AgeProofRequest,
  options: WalletOptions & ConsentOptions & { send: boolean },
): Promise<void> {
  const now = (): Date => options.at ?? new Date();
  checkAgeProofRequest(request, now());
  const callbackUrl = options.send ? request.callbackUrl : undefined;
  showRequest(
    { ...request, expiresAt: new Date(request.expiresAt) },
    `a proof that you are at least ${request.minAge}`,
  );
  const credential = await asking(async (prompter) => {
    const wallet = await walletAt(options).open(await passphraseFor(options, prompter));
    const choices = ageCredentialsFor(wallet, request, now());
    const { data, disclosed } = await choose(choices, options, prompter);
    tell(`Disclosed with the proof, which does not show your date of birth:\n${fieldLines(disclosed, '  ')}`);
    await askConsent(callbackUrl, options, prompter);
    return data;
  });
  await deliver(JSON.stringify(await proveAge(credential, request, now())), callbackUrl, options);
}
