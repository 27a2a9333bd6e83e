import { readDocument } from '../../../protocol/credentials/read.js';
import type {
  Credential,
  Presentation,
  PresentationOptions,
  Verified,
  VerifyOptions,
} from '../../../protocol/credentials/types.js';
import { verifyCredential, verifyPresentation } from '../../../protocol/credentials/verify.js';
import { Refusal } from '../../../protocol/errors.js';
import { statusIn } from '../../exchange/registry.js';
import { type StatusSource, statusSource } from '../../exchange/status.js';
import { OutboundError } from '../../runtime/http/outbound.js';
import type { Database } from '../../runtime/postgres/database.js';
import { loadSettings, type Timed, tell } from '../command.js';
import { readPublicKey, readText } from './files.js';
import { report, shown } from './output.js';
import { openRegistry } from './with-registry.js';

export interface KeyOptions extends Timed {
  issuerKey?: string;
}

interface Options extends KeyOptions {
  audience?: string;
  nonce?: string;
  checkRevocation?: boolean;
}

export async function verifyOptions({ issuerKey, at }: KeyOptions): Promise<VerifyOptions> {
  const key = issuerKey === undefined ? undefined : await readPublicKey(issuerKey);
  return { now: at ?? new Date(), keysOf: key && (async () => [key]) };
}

/** The database is opened by the first credential whose issuer has no status address, if any. */
async function withStatus<T>(work: (statusOf: StatusSource) => Promise<T>): Promise<T> {
  let database: Promise<Database | undefined> | undefined;
  let missing: string | undefined;
  const source = statusSource(
    loadSettings('STATUS_ENDPOINTS', 'ALLOW_PRIVATE_ENDPOINTS', 'DNS_SERVERS'),
    async (credential) => {
      database ??= openRegistry().catch((error) => {
        if (error.code !== 'registry_not_found') throw error;
        missing = error.message;
        return undefined;
      });
      const opened = await database;
      return opened ? statusIn(opened.prisma, credential) : 'unknown';
    },
  );
  try {
    return await work((credential) =>
      source(credential).catch((error) => {
        // The refusal says only that the status is unavailable.
        if (error instanceof Refusal || error instanceof OutboundError)
          tell(`Status check: ${error.message}`);
        throw error;
      }),
    );
  } catch (error) {
    if (missing && error instanceof Refusal && error.code === 'status_unavailable')
      throw new Refusal(error.code, `${missing} STATUS_ENDPOINTS can name the issuer's address instead.`);
    throw error;
  } finally {
    await (await database?.catch(() => undefined))?.close();
  }
}

function check(text: string, options: PresentationOptions): Promise<Verified<Credential | Presentation>> {
  if (readDocument(text).kind === 'presentation') return verifyPresentation(text, options);
  // Otherwise a copied credential would pass where its holder's answer was wanted.
  if (options.audience || options.nonce) {
    throw new Refusal(
      options.audience ? 'audience_mismatch' : 'nonce_mismatch',
      'This is a bare credential, with no audience or nonce. Ask its holder for a presentation.',
    );
  }
  return verifyCredential(text, options);
}

function withoutText({ text, ...document }: Credential | Presentation): object {
  return document.kind === 'presentation'
    ? { ...document, credentials: document.credentials.map(withoutText) }
    : document;
}

export async function verify(file: string, options: Options): Promise<void> {
  try {
    const text = await readText(file);
    const checks = { ...(await verifyOptions(options)), audience: options.audience, nonce: options.nonce };
    const verified = await (options.checkRevocation
      ? withStatus((statusOf) => check(text, { ...checks, statusOf }))
      : check(text, checks));
    report({ json: true }, { valid: true, code: 'ok', ...withoutText(verified) });
    const credentials = verified.kind === 'credential' ? [verified] : verified.credentials;
    if (options.issuerKey && credentials.some(({ issuer }) => issuer.startsWith('did:key:')))
      tell(
        '--issuer-key does not apply to a did:key, which is its own key. Check that you trust the issuer.',
      );
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    report({ json: true }, { valid: false, code: error.code, message: error.message });
    tell(shown(error.message));
    process.exitCode = 1;
  }
}
