import { existsSync } from 'node:fs';
import { answerWith, planAnswer } from '../../../protocol/credentials/answer.js';
import { createPresentation } from '../../../protocol/credentials/issue.js';
import { unwrapLink } from '../../../protocol/credentials/link.js';
import { decodeRequest } from '../../../protocol/credentials/proof-request.js';
import { fromQrImage, MAX_IMAGE_BYTES } from '../../../protocol/credentials/qr.js';
import type { Credential, Want } from '../../../protocol/credentials/types.js';
import { otherFields } from '../../../protocol/wallet/held.js';
import { walletSigner } from '../../../protocol/wallet/index.js';
import { ageProofRequestSchema, readAs } from '../../../protocol/zk/age-proof.js';
import { decodeText } from '../../runtime/text-file.js';
import { tell } from '../command.js';
import { askConsent, type ConsentOptions, deliver, showRequest } from './consent.js';
import { checkNew, objectIn, readBytes } from './files.js';
import { fieldLines } from './output.js';
import { pickCredentials } from './pick.js';
import { asking, passphraseFor, type WalletOptions, walletAt } from './unlock.js';
import { presentAge } from './wallet-zk.js';

// How PNG, JPEG, GIF and WebP files begin, in hex.
const IMAGE = /^(89504e47|ffd8ff|47494638|52494646)/;

/** `source` is the request itself, a link to a wallet, a file that holds it, or a picture of its QR code. */
async function readRequestText(source: string): Promise<string> {
  if (/^https?:\/\/.*#/.test(source)) return unwrapLink(source);
  if (source.includes('{') && !existsSync(source)) return source;
  const bytes = await readBytes(source, MAX_IMAGE_BYTES);
  if (IMAGE.test(bytes.toString('hex', 0, 4))) return fromQrImage(bytes);
  const text = decodeText(bytes);
  // What `credential request --json` prints.
  const inner = objectIn(text)?.request;
  return typeof inner === 'string' ? inner : text;
}

function describeWant({ type, conditions, fields = [], required }: Want): string {
  const parts = conditions.map(({ field, operator, value }) => `${field} ${operator} ${value}`);
  return [required ? type : `${type} (optional)`, ...parts, ...fields].join(', ');
}

function showDisclosure(credential: Credential): void {
  const { subjectId, types, issuer, id, issuedAt, expiresAt, subject } = credential;
  const about = {
    'your DID': subjectId,
    type: types.join(', '),
    issuer,
    'credential id': id,
    issued: issuedAt,
    expires: expiresAt,
  };
  const parts = [subject, about, otherFields(credential)].map((fields) => fieldLines(fields, '  '));
  tell(['The whole credential would be disclosed:', ...parts.filter(Boolean)].join('\n'));
}

export async function present(
  source: string,
  options: WalletOptions & ConsentOptions & { send: boolean },
): Promise<void> {
  const now = (): Date => options.at ?? new Date();
  checkNew(options.out);
  const text = await readRequestText(source);
  const forAge = readAs(ageProofRequestSchema, text);
  if (forAge) return presentAge(forAge, options);
  const request = decodeRequest(text, now());
  const callbackUrl = options.send ? request.callbackUrl : undefined;
  showRequest(request, request.wants.map(describeWant).join('; '));
  const { wallet, picks } = await asking(async (prompter) => {
    const wallet = await walletAt(options).open(await passphraseFor(options, prompter));
    const picks = await pickCredentials(request, wallet, now(), options, prompter);
    for (const credential of new Set(picks)) if (credential) showDisclosure(credential);
    await askConsent(callbackUrl, options, prompter);
    return { wallet, picks };
  });
  const plan = planAnswer(request, picks, wallet.did, now());
  const presentation = await createPresentation({ ...plan, holder: walletSigner(wallet) });
  await deliver(presentation.text, callbackUrl, options, answerWith(request, presentation));
}
