import type { PublicKey } from '../keys.js';
import { checkWindow } from '../time.js';
import type { Opened } from './data-model.js';
import { isDidKey, keyIdOf, resolveDid } from './did.js';
import { refuse } from './errors.js';
import { PURPOSES } from './json-ld.js';
import { openCredential, openPresentation } from './read.js';
import {
  type Credential,
  type Presentation,
  type PresentationOptions,
  STATUS_TYPE,
  type Status,
  type Verified,
  type VerifyOptions,
} from './types.js';

/** The key id never selects a key: only the signer's own are tried. It must just not name someone else's. */
function mayName(keyId: string, signer: string): boolean {
  const full = keyId.startsWith('#') ? signer + keyId : keyId;
  // Veriglob calls the one key of a did:key `key-1`.
  if (isDidKey(signer)) return [signer, keyIdOf(signer), `${signer}#key-1`].includes(full);
  return !full.includes(':') || full.split('#')[0] === signer;
}

async function keysOf(signer: string, role: string, options: VerifyOptions): Promise<readonly PublicKey[]> {
  if (isDidKey(signer)) return [resolveDid(signer)];
  const keys = await options.keysOf?.(signer);
  if (!keys?.length) refuse('key_unknown', `The ${role} is not a did:key, and no key was given for it.`);
  return keys;
}

async function checkSigned(opened: Opened<Credential | Presentation>, options: VerifyOptions): Promise<void> {
  const { document, envelope, startsAt } = opened;
  const { kind, expiresAt } = document;
  const [role, signer] = kind === 'credential' ? ['issuer', document.issuer] : ['holder', document.holder];
  if (envelope.keyId !== undefined && !mayName(envelope.keyId, signer)) {
    refuse('signature_invalid', `The ${kind} is signed with a key that is not its ${role}'s.`);
  }
  if (envelope.purpose !== undefined && envelope.purpose !== PURPOSES[kind]) {
    refuse('signature_invalid', `The proof of a ${kind} must have the purpose ${PURPOSES[kind]}.`);
  }
  if (!(await envelope.isSignedByOneOf(await keysOf(signer, role, options), options.contexts))) {
    refuse(
      'signature_invalid',
      `The ${kind} was changed, or its ${role} did not sign it. Ask for a new one.`,
    );
  }
  checkWindow(
    kind,
    options.now.getTime(),
    startsAt?.getTime() ?? -Infinity,
    expiresAt?.getTime() ?? Infinity,
  );
}

async function checkStatus(credential: Credential, { statusOf }: VerifyOptions): Promise<void> {
  if (!statusOf) return;
  let status: Status | undefined;
  try {
    status = credential.id === undefined ? 'unknown' : await statusOf(credential);
  } catch {
    // Left undefined: an unreachable source means "not now", never "valid".
  }
  if (status === 'revoked') refuse('revoked', 'The issuer has revoked the credential. Ask for a new one.');
  if (status === 'active' || (status === 'unknown' && !credential.status)) return;
  if (status === 'unknown' && credential.status?.type !== STATUS_TYPE) {
    refuse(
      'status_unsupported',
      `The credential's status is not a ${STATUS_TYPE}, the only type that ofage reads. Ask the issuer for a credential of that kind.`,
    );
  }
  if (status === 'unknown') {
    refuse(
      'status_unavailable',
      "The registry that was asked does not know the credential, so it may be revoked. Ask the issuer's own registry, or register it.",
    );
  }
  refuse('status_unavailable', 'Whether the credential is revoked cannot be checked now. Try again later.');
}

/** A good signature is not trust: the caller still decides whether it accepts the issuer. */
export async function verifyCredential(text: string, options: VerifyOptions): Promise<Verified<Credential>> {
  const opened = openCredential(text);
  await checkSigned(opened, options);
  await checkStatus(opened.document, options);
  return { ...opened.document, unchecked: options.statusOf ? [] : ['revocation'] };
}

export async function verifyPresentation(
  text: string,
  options: PresentationOptions,
): Promise<Verified<Presentation>> {
  const { audience, nonce, statusOf } = options;
  const opened = openPresentation(text);
  const { document } = opened;
  await checkSigned(opened, options);
  // A document cannot hold an empty audience or nonce, so an empty expectation matches nothing.
  if (audience !== undefined && !document.audiences.includes(audience)) {
    refuse(
      'audience_mismatch',
      'The presentation was not made for this verifier. Make one from its request.',
    );
  }
  if (nonce !== undefined && document.nonce !== nonce) {
    refuse('nonce_mismatch', 'The presentation answers another request. Make one from the latest request.');
  }
  for (const credential of opened.credentials) {
    await checkSigned(credential, options);
    if (credential.document.subjectId !== document.holder) {
      refuse(
        'holder_mismatch',
        'A credential was not issued to the holder who presents it. Present your own.',
      );
    }
  }
  // Last, so that no forged document can make us ask anyone anything.
  for (const credential of document.credentials) await checkStatus(credential, options);

  const unchecked: Verified<Presentation>['unchecked'] = [];
  if (audience === undefined) unchecked.push('audience');
  if (nonce === undefined) unchecked.push('nonce');
  if (!statusOf) unchecked.push('revocation');
  return { ...document, unchecked };
}
