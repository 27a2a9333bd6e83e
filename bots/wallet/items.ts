import { AGE_PASS } from '../../protocol/credentials/age-pass.js';
import type { Credential } from '../../protocol/credentials/types.js';
import { removeCredential, storedId, type Wallet } from '../../protocol/wallet/contents.js';
import { credentialIn, otherFields } from '../../protocol/wallet/held.js';
import { withoutZk, zkId } from '../../protocol/wallet/zk.js';
import { ageCredentialSchema, disclosedBy } from '../../protocol/zk/age-proof.js';
import { zkCredentialSchema } from '../../protocol/zk/types.js';
import { factsOf, nameOf } from './names.js';
import { t } from './texts/index.js';
import { type Fact, plain } from './view/dom.js';

/** Anything that a wallet holds, in the one shape that screens show. */
export interface Item {
  title: string;
  /** One line that tells it from others of its type. */
  summary: string;
  /** All that it holds, and so all that presenting it discloses. */
  facts: Fact[];
  expiresAt?: Date;
  /** An age pass is used by sending its text. */
  pass?: string;
  remove(wallet: Wallet): Wallet;
}

const MAX_SUMMARY = 80;

export function itemOf(credential: Credential, id: string = storedId(credential)): Item {
  const { types, issuer, subjectId, issuedAt, expiresAt } = credential;
  const { id: _holder, ...claims } = credential.subject;
  const isPass = types.includes(AGE_PASS);
  const kinds = types.filter((type) => type !== 'VerifiableCredential');
  const words = Object.values(claims).filter((value) => typeof value === 'string');
  return {
    title: nameOf(kinds[0] ?? 'VerifiableCredential'),
    summary: plain(isPass ? `${claims.minAge}+, ${subjectId}` : words.join(', ') || issuer).slice(
      0,
      MAX_SUMMARY,
    ),
    facts: [
      ...factsOf(claims),
      [t('type'), kinds.map(nameOf).join(', ') || undefined],
      [t('issuer'), issuer],
      [t('holder'), subjectId],
      [t('id'), credential.id],
      [t('issued'), issuedAt],
      [t('expires'), expiresAt],
      ...factsOf(otherFields(credential)),
    ],
    expiresAt,
    pass: isPass ? credential.text : undefined,
    remove: (wallet) => removeCredential(wallet, id, new Date()),
  };
}

export function zkItemOf(stored: Wallet['zkCredentials'][number]): Item {
  const forAge = ageCredentialSchema.safeParse(stored).data;
  const shown = forAge && disclosedBy(forAge);
  const attributes = shown ?? zkCredentialSchema.safeParse(stored).data?.attributes ?? {};
  return {
    title: t('zk'),
    summary: shown?.account ?? zkId(stored),
    facts: [[t('issuer'), forAge?.key.providerDomain ?? stored.publicKey], ...factsOf(attributes)],
    expiresAt: shown && new Date(shown.expires),
    remove: (wallet) => withoutZk(wallet, zkId(stored), new Date()),
  };
}

export function itemsIn({ credentials, zkCredentials }: Wallet): Item[] {
  const items = credentials.map(({ id, type, issuerDid, token }): Item => {
    const credential = credentialIn(token);
    if (credential) return itemOf(credential, id);
    // This release cannot read it, but it can still be seen and removed.
    const remove = (wallet: Wallet): Wallet => removeCredential(wallet, id, new Date());
    return { title: nameOf(type), summary: plain(issuerDid), facts: [[t('id'), id]], remove };
  });
  return [...items, ...zkCredentials.map(zkItemOf)];
}
