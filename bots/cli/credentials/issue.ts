import type { Command } from 'commander';
import { createChallenge } from '../../../protocol/credentials/challenge.js';
import { resolveDid } from '../../../protocol/credentials/did.js';
import { issueCredential } from '../../../protocol/credentials/issue.js';
import { decodeRequest, encodeRequest } from '../../../protocol/credentials/proof-request.js';
import { toQrPng } from '../../../protocol/credentials/qr.js';
import type { Format } from '../../../protocol/credentials/types.js';
import { after, DAY } from '../../../protocol/time.js';
import { walletSigner } from '../../../protocol/wallet/index.js';
import { register } from '../../exchange/registry.js';
import { type Timed, tell } from '../command.js';
import { readClaims } from './claims.js';
import { checkNew, readSigner, writeNew } from './files.js';
import { give, report } from './output.js';
import { unlock, type WalletOptions } from './unlock.js';
import { type Asked, wantsOf } from './wants.js';
import { withRegistry } from './with-registry.js';

interface IssueOptions extends WalletOptions {
  key?: string;
  type: string;
  subject: string;
  claims: string;
  format: Format;
  days: number;
  revocable: boolean;
  out?: string;
}

export async function issue(options: IssueOptions, command: Command): Promise<void> {
  const { key, type, subject: subjectId, format, days, revocable, at: now = new Date() } = options;
  if (!key && !options.wallet) command.error("error: give the issuer's key with --key or --wallet");
  checkNew(options.out);
  // A mistyped DID would give a credential that nobody can present.
  if (subjectId.startsWith('did:key:')) resolveDid(subjectId);
  const subject = await readClaims(options.claims, type);
  const issuer = key ? await readSigner(key) : walletSigner(await unlock(options));
  const expiresAt = after(now, days * DAY);
  const credential = await issueCredential({
    format,
    issuer,
    subjectId,
    type,
    subject,
    now,
    expiresAt,
    revocable,
  });
  // Before anyone has it, so that no credential is about that cannot be revoked.
  if (revocable) await withRegistry((db) => register(db, credential, now), { create: true });
  const { id, text: token } = credential;
  if (revocable) tell(`Registered as ${id}`);
  await give(options, { id, issuer: issuer.id, subjectId, format, expiresAt, revocable, token }, token);
}

interface RequestOptions extends Timed {
  asked: Asked[];
  audience: string;
  nonce?: string;
  name?: string;
  purpose: string;
  callbackUrl?: string;
  qr?: string;
  veriglob?: boolean;
}

export async function request(options: RequestOptions, command: Command): Promise<void> {
  const { audience, name = audience, purpose, callbackUrl } = options;
  const now = options.at ?? new Date();
  const { nonce: fresh, expiresAt } = createChallenge(now);
  const nonce = options.nonce ?? fresh;
  const wants = wantsOf(options.asked);
  const open = wants.find(({ issuers }) => !issuers?.length);
  if (open && !options.veriglob)
    command.error(
      `error: ${open.type} has no issuer. Put --issuer after its --type, or before the first --type for all.`,
    );
  const text = encodeRequest({
    audience,
    verifierName: name,
    purpose,
    nonce,
    expiresAt,
    wants,
    callbackUrl,
    shape: options.veriglob ? 'veriglob-sdk' : undefined,
  });
  // Read back, so that nobody is handed a request that a wallet would refuse.
  decodeRequest(text, now);
  if (options.qr) await writeNew(options.qr, await toQrPng(text));
  report(options, { request: text, audience, nonce, expiresAt }, text);
  tell(`Verify the answer with --audience ${audience} --nonce ${nonce}`);
}
