import type { X509Certificate } from 'node:crypto';
import { dateOf } from '../../../protocol/age.js';
import { Refusal } from '../../../protocol/errors.js';
import { after, DAY } from '../../../protocol/time.js';
import type { Tx } from '../../provider/context.js';
import { isCurrent, nameOf } from '../../provider/sources/age-app/certificates.js';
import type { IssuerList } from '../../provider/sources/age-app/list.js';
import {
  checkNotOlder,
  fetchList,
  fileIssuers,
  issuersOn,
  listSigners,
} from '../../provider/sources/age-app/trust.js';
import { publicUrlOf } from '../../provider/sources/web/visitor.js';
import type { Settings } from '../../runtime/settings/settings.js';
import type { Report } from './report.js';

const LIST = 'Age app list';
const NOTICE_DAYS = 30;
const LIST_NOTICE_DAYS = 7;
const TEST_NAME = /\b(test|staging|demo|acceptance|reference implementation)\b/i;

/** Returns the names of those that work today. */
function checkCertificates(
  report: Report,
  check: string,
  certificates: X509Certificate[],
  now: Date,
): string {
  for (const certificate of certificates) {
    const name = nameOf(certificate);
    const until = dateOf(new Date(certificate.validTo));
    if (!isCurrent(certificate, now))
      report.warn(
        check,
        `${name} is not valid today (its last day is ${until}), so nothing new is accepted under it.`,
      );
    else if (!isCurrent(certificate, after(now, NOTICE_DAYS * DAY)))
      report.warn(check, `${name} expires on ${until}. Make sure that its successor is trusted by then.`);
    if (TEST_NAME.test(certificate.subject))
      report.warn(
        check,
        `${name} looks like a test certificate, and a test issuer vouches for anyone. Do not go live with it.`,
      );
  }
  const current = certificates.filter((each) => isCurrent(each, now));
  if (current.length > 0) return current.map(nameOf).join(', ');
  throw new Refusal('certificates_expired', 'None of its certificates is valid today. Get the current ones.');
}

async function checkList(report: Report, settings: Settings, url: string, now: Date): Promise<IssuerList> {
  const signers = await listSigners(settings);
  checkCertificates(report, 'AGE_APP_LIST_SIGNERS', signers, now);
  const list = await fetchList(url, signers, now);
  const names = checkCertificates(report, LIST, issuersOn(list), now);
  const until = dateOf(list.nextUpdate);
  report.ok(LIST, `List ${list.sequence} is well signed, and good until ${until}. It trusts ${names}.`);
  if (list.nextUpdate < after(now, LIST_NOTICE_DAYS * DAY))
    report.warn(
      LIST,
      `It goes stale on ${until}. Unless a new one is published, its apps are refused from then.`,
    );
  return list;
}

/** Returns the list that is served now, if there is a good one. */
export async function checkAgeApps(
  report: Report,
  settings: Settings,
  now: Date,
): Promise<IssuerList | undefined> {
  const { AGE_APP_ISSUERS, AGE_APP_LIST_URL: url, AGE_APP_LIST_SIGNERS, AGE_APP_ASSURANCE } = settings;
  if (AGE_APP_LIST_SIGNERS && !url)
    report.warn(LIST, 'AGE_APP_LIST_SIGNERS does nothing until AGE_APP_LIST_URL is set.');
  if (!AGE_APP_ISSUERS && !url) return undefined;
  await report.attempt(
    'Age apps',
    () => publicUrlOf(settings),
    (address) =>
      `Phones must be able to reach ${address}/age-app/. An app's word counts as ${AGE_APP_ASSURANCE}, and one adult can vouch for any number of accounts.`,
  );
  if (AGE_APP_ISSUERS)
    await report.attempt(
      'AGE_APP_ISSUERS',
      async () => checkCertificates(report, 'AGE_APP_ISSUERS', await fileIssuers(settings), now),
      (names) => `It trusts ${names}.`,
    );
  return url ? report.attempt(LIST, () => checkList(report, settings, url, now)) : undefined;
}

export async function compareWithLastList(
  report: Report,
  settings: Settings,
  db: Pick<Tx, 'trustedList'>,
  list: IssuerList,
): Promise<void> {
  const where = { url: settings.AGE_APP_LIST_URL };
  await report.attempt(LIST, async () =>
    checkNotOlder(list, await db.trustedList.findFirst({ where }), await listSigners(settings)),
  );
}
