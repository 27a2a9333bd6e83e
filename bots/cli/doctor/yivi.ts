import { dateOf } from '../../../protocol/age.js';
import { Refusal } from '../../../protocol/errors.js';
import { after, DAY } from '../../../protocol/time.js';
import type { Scheme } from '../../../protocol/yivi/scheme.js';
import type { Tx } from '../../provider/context.js';
import { publicUrlOf } from '../../provider/sources/web/visitor.js';
import { type Copy, downloadScheme } from '../../provider/sources/yivi/download.js';
import { AGES, COUNTRY_ATTRIBUTES } from '../../provider/sources/yivi/question.js';
import { checkNotOlder } from '../../provider/sources/yivi/scheme.js';
import { schemeKey } from '../../provider/sources/yivi/settings.js';
import type { Settings } from '../../runtime/settings/settings.js';
import type { Report } from './report.js';

const SCHEME = 'Yivi scheme';
const KEYS = 'Yivi keys';
const NOTICE_DAYS = 30;
const ANSWERS = AGES.map((age) => `over${age}`);

function checkDocuments({ credentials }: Scheme, { YIVI_ONE_ACCOUNT }: Settings): void {
  const missing = Object.entries(COUNTRY_ATTRIBUTES).flatMap(([id, country]) => {
    const names = credentials.get(id);
    const needed = YIVI_ONE_ACCOUNT ? [...ANSWERS, 'documentNumber', country] : ANSWERS;
    return names ? needed.filter((name) => !names.includes(name)).map((name) => `${id}.${name}`) : id;
  });
  if (missing.length > 0)
    throw new Refusal(
      'scheme_incomplete',
      `It lacks ${missing.join(', ')}, so the app may refuse our requests. Check YIVI_SCHEME_URL, or upgrade ofage.`,
    );
}

function checkKeys(report: Report, { keys, unusableKeys }: Scheme, now: Date): void {
  const newest = Math.max(...keys.keys(), ...unusableKeys);
  if (unusableKeys.includes(newest))
    report.warn(
      KEYS,
      `The newest, number ${newest}, is not a 2,048-bit key that we can read, so documents that it signs are refused. Upgrade ofage.`,
    );
  const until = new Date(Math.max(0, ...[...keys.values()].map(({ expiresAt }) => expiresAt.getTime())));
  if (until < now)
    throw new Refusal(
      'keys_expired',
      "None can sign today, so newly added documents are refused. Check YIVI_SCHEME_URL, and this machine's clock.",
    );
  if (until < after(now, NOTICE_DAYS * DAY))
    report.warn(
      KEYS,
      `The last one expires on ${dateOf(until)}. Yivi should publish another by then, which is fetched by itself. Documents that were added before keep working.`,
    );
  else report.ok(KEYS, `The issuer can sign until ${dateOf(until)}.`);
}

/** Returns the scheme that is served now, if there is a good one. */
export async function checkYivi(report: Report, settings: Settings, now: Date): Promise<Copy | undefined> {
  const address = await report.attempt(
    'Yivi',
    () => publicUrlOf(settings),
    (url) =>
      `Phones must be able to reach ${url}/yivi/. A document counts as ${settings.YIVI_ASSURANCE}, and can vouch for ${settings.YIVI_ONE_ACCOUNT ? 'one account' : 'any number of accounts'}.`,
  );
  const key = await report.attempt('YIVI_SCHEME_KEY', () => schemeKey(settings));
  if (!address || !key) return undefined;
  if (key.signer !== (await schemeKey({})).signer)
    report.warn(
      'YIVI_SCHEME_KEY',
      "It is not Yivi's key that is built in, and whoever holds it can vouch for anyone. Remove the setting, unless Yivi has announced this key.",
    );
  const copy = await report.attempt(
    SCHEME,
    () => downloadScheme(settings.YIVI_SCHEME_URL, key),
    ({ scheme }) => `It is well signed, and dated ${dateOf(scheme.signedAt)}.`,
  );
  if (!copy) return undefined;
  await report.attempt(SCHEME, () => checkDocuments(copy.scheme, settings));
  await report.attempt(KEYS, () => checkKeys(report, copy.scheme, now));
  return copy;
}

export async function compareWithLastScheme(
  report: Report,
  db: Pick<Tx, 'yiviScheme'>,
  copy: Copy,
): Promise<void> {
  await report.attempt(SCHEME, () => checkNotOlder(db, copy));
}
