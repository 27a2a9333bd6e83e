import { X509Certificate } from 'node:crypto';
import { Refusal } from '../../../../protocol/errors.js';
import { missingSetting, type Settings } from '../../../runtime/settings/settings.js';
import { decodeText } from '../../../runtime/text-file.js';
import type { Provider, Tx } from '../../context.js';
import { fetchBody, keyIdOf } from '../trusted-keys.js';
import { countryOf, isCurrent, nameOf, readCertificates } from './certificates.js';
import type { IssuerList } from './list.js';

/** Whose attestations count: the issuers in the operator's file, and those on the signed list. */

const LIST_LIMITS = { timeoutMs: 10_000, maxBytes: 2 * 1024 * 1024 };

export async function fileIssuers({ AGE_APP_ISSUERS }: Settings): Promise<X509Certificate[]> {
  return AGE_APP_ISSUERS ? readCertificates('AGE_APP_ISSUERS', AGE_APP_ISSUERS) : [];
}

export function listSigners({ AGE_APP_LIST_SIGNERS }: Settings): Promise<X509Certificate[]> {
  const fix = 'AGE_APP_LIST_URL needs a PEM file of the certificates that may sign the list.';
  return readCertificates(
    'AGE_APP_LIST_SIGNERS',
    AGE_APP_LIST_SIGNERS || missingSetting('AGE_APP_LIST_SIGNERS', fix),
  );
}

export function issuersOn({ certificates }: IssuerList): X509Certificate[] {
  return certificates.map((each) => new X509Certificate(Buffer.from(each, 'base64')));
}

export async function fetchList(url: string, signers: X509Certificate[], now: Date): Promise<IssuerList> {
  const unreachable = (why: string): never => {
    throw new Refusal(
      'list_unreachable',
      `AGE_APP_LIST_URL could not be fetched (${why}). It must serve at most 2 MiB within 10 seconds, with no redirect.`,
    );
  };
  const body = await fetchBody(url, LIST_LIMITS, unreachable);
  return (await import('./list.js')).readList(decodeText(body), signers, now);
}

/** The word of a signer who is no longer pinned does not hold later lists back. */
export function checkNotOlder(list: IssuerList, last: IssuerList | null, signers: X509Certificate[]): void {
  if (!last || !signers.map(keyIdOf).includes(last.signer)) return;
  if (list.sequence > last.sequence || (list.sequence === last.sequence && list.issuedAt >= last.issuedAt))
    return;
  throw new Refusal(
    'list_older',
    `AGE_APP_LIST_URL serves list ${list.sequence}, which is older than list ${last.sequence} that it served before. Look for an outdated mirror or cache.`,
  );
}

async function refreshList({ db, settings, now }: Provider, url: string): Promise<void> {
  const signers = await listSigners(settings);
  const list = await fetchList(url, signers, now());
  await db.$transaction(async (tx) => {
    // Every process refreshes, and a slow one must not put an older list back.
    await tx.$executeRaw`SELECT pg_advisory_xact_lock(hashtext('ofage trusted list'))`;
    checkNotOlder(list, await tx.trustedList.findUnique({ where: { url } }), signers);
    await tx.trustedList.upsert({ where: { url }, create: { url, ...list }, update: list });
  });
}

async function listInForce({ db, settings, now }: Provider): Promise<IssuerList | null> {
  const url = settings.AGE_APP_LIST_URL;
  if (!url) return null;
  const signer = { in: (await listSigners(settings)).map(keyIdOf) };
  return db.trustedList.findFirst({ where: { url, signer, nextUpdate: { gt: now() } } });
}

/** The issuers whose attestations are accepted at this moment. */
export async function trustedIssuers(provider: Provider): Promise<X509Certificate[]> {
  const [own, list] = [await fileIssuers(provider.settings), await listInForce(provider)];
  return list ? [...own, ...issuersOn(list)] : own;
}

/** The same, as a member might know them. The list's name for a service says more than its certificate does. */
export async function acceptedApps(provider: Provider): Promise<{ country: string; name: string }[]> {
  try {
    const [own, list] = [await fileIssuers(provider.settings), await listInForce(provider)];
    const named = [
      ...own.map((issuer) => ({ issuer, name: '' })),
      ...(list ? issuersOn(list).map((issuer, index) => ({ issuer, name: list.names[index] })) : []),
    ];
    return named
      .filter(({ issuer }) => isCurrent(issuer, provider.now()))
      .map(({ issuer, name }) => ({ country: countryOf(issuer), name: name || nameOf(issuer) }));
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    provider.log.warn({ code: error.code, reason: error.message }, 'no age app can be offered');
    return [];
  }
}

/**
 * The keys whose earlier attestations still count. A list that is stale or out of reach has removed nobody, so the last
 * one that was accepted decides. A damaged file, or a list that has never loaded, leaves those from `before`.
 */
export async function namedIssuers(db: Tx, settings: Settings, before: string[]): Promise<string[]> {
  const url = settings.AGE_APP_LIST_URL;
  try {
    const own = (await fileIssuers(settings)).map(keyIdOf);
    if (!url) return own;
    const list = await db.trustedList.findUnique({ where: { url } });
    if (!list) return [...own, ...before];
    const isPinned = (await listSigners(settings)).map(keyIdOf).includes(list.signer);
    return isPinned ? [...own, ...issuersOn(list).map(keyIdOf)] : own;
  } catch (error) {
    // `recheckIssuers` and `doctor` report these.
    if (error instanceof Refusal && ['setting_invalid', 'setting_missing'].includes(error.code))
      return before;
    throw error;
  }
}

/** Fetches the list, and refuses a damaged file, so that the log tells of either. */
export async function recheckIssuers(provider: Provider): Promise<void> {
  const url = provider.settings.AGE_APP_LIST_URL;
  if (url) await refreshList(provider, url);
  await fileIssuers(provider.settings);
}
