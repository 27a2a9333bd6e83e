import type { Command } from 'commander';
import { ageAt, dateOf, MAX_AGE, MIN_AGE } from '../../../protocol/age.js';
import { createTxtLookup } from '../../../protocol/dns.js';
import { Refusal } from '../../../protocol/errors.js';
import { dateField } from '../../../protocol/fields.js';
import { createKeyResolver } from '../../../protocol/key-resolver.js';
import {
  answerKyuixRequest,
  createKyuixRequest,
  kyuixMinAge,
  kyuixRequestSchema,
} from '../../../protocol/kyuix.js';
import { decodeToken, encodeToken } from '../../../protocol/token.js';
import { verifyResponse } from '../../../protocol/verify.js';
import { plainName } from '../../chat/messages/render.js';
import { requireSecret } from '../../runtime/secrets/secrets.js';
import { readEnvironment } from '../../runtime/settings/env-file.js';
import { missingSetting } from '../../runtime/settings/settings.js';
import { domain, listOf, whole } from '../../runtime/settings/types.js';
import {
  atOption,
  checked,
  loadSettings,
  print,
  printJson,
  repeated,
  subcommand,
  type Timed,
  tell,
} from '../command.js';
import { withPrompter } from '../prompt.js';

function request(options: Timed & { minAge: number }): void {
  const issuerDomain = loadSettings('CONSUMER_DOMAIN').CONSUMER_DOMAIN ?? 'consumer.invalid';
  const created = createKyuixRequest({ minAge: options.minAge, issuerDomain, now: options.at ?? new Date() });
  const token = encodeToken(created);
  print(options, { token, request: created }, token);
}

// Checked here and not by commander, whose errors repeat the value.
function dateOfBirth(given: string | undefined, now: Date, command: Command): string {
  const { data } = dateField.safeParse((given ?? readEnvironment().DEMO_SUBJECT_DOB)?.trim());
  if (data && data <= dateOf(now) && ageAt(data, now) <= MAX_AGE) return data;
  return command.error(
    `error: --dob, or DEMO_SUBJECT_DOB, must be a real date in the past ${MAX_AGE} years, written like 1998-04-12`,
  );
}

async function respond(
  token: string,
  options: Timed & { dob?: string; consent?: boolean },
  command: Command,
): Promise<void> {
  const now = options.at ?? new Date();
  const born = dateOfBirth(options.dob, now, command);
  const asked = decodeToken(token, { 'kyuix.request.v1': kyuixRequestSchema });
  const minAge = kyuixMinAge(asked, now);
  const settings = loadSettings('PROVIDER_DOMAIN', 'PROVIDER_PRIVATE_KEY_PKCS8_BASE64', 'DATA_DIR');
  const providerDomain =
    settings.PROVIDER_DOMAIN ?? missingSetting('PROVIDER_DOMAIN', '`ofage keygen --domain D` prints it.');
  const key = requireSecret(settings, 'PROVIDER_PRIVATE_KEY_PKCS8_BASE64');
  const answer = born <= asked.subject.value;

  tell(
    `${plainName(asked.issuerDomain)} asks: are you at least ${minAge} years old?\nYour answer: ${answer ? 'yes' : 'no'}`,
  );
  if (
    !options.consent &&
    !(await withPrompter(({ confirm }) => confirm('Share this answer, and not the date of birth?')))
  ) {
    throw new Refusal(
      'consent_missing',
      'Nothing was signed. Answer yes, or pass --consent, to share the answer.',
    );
  }
  const response = encodeToken(answerKyuixRequest(asked, { answer, providerDomain, key, now }));
  print(options, { token: response, answer }, response);
}

async function verify(
  token: string,
  options: Timed & { request: string; trust?: string[] },
  command: Command,
): Promise<void> {
  const settings = loadSettings('TRUSTED_PROVIDERS', 'PINNED_PROVIDER_KEYS', 'DNS_SERVERS', 'DOH_URL');
  const trusted =
    options.trust ??
    settings.TRUSTED_PROVIDERS ??
    command.error('error: name the provider that you trust with --trust, or set TRUSTED_PROVIDERS');
  const lookup = createTxtLookup({ servers: settings.DNS_SERVERS, dohUrl: settings.DOH_URL });
  const keys = createKeyResolver({ lookup, pinned: settings.PINNED_PROVIDER_KEYS });
  const result = await verifyResponse(token, options.request, {
    trusted,
    keys,
    now: options.at ?? new Date(),
  });
  if (result.valid) {
    const { key, ...verdict } = result;
    printJson({ ...verdict, keySource: key.source });
    return;
  }
  printJson(result);
  tell(result.message);
  process.exitCode = 1;
}

export function addToken(program: Command): void {
  const token = program.command('token').description('exchange tokens by copy and paste');
  subcommand(token, 'request', 'print a Kyuix v1 request token')
    .requiredOption('--min-age <years>', 'the age to ask about', checked(whole(MIN_AGE, MAX_AGE)))
    .addOption(atOption())
    .action(request);
  subcommand(token, 'respond <request>', 'answer a Kyuix v1 request, after consent')
    .option('--dob <date>', 'the date of birth, as YYYY-MM-DD')
    .option('--consent', 'share the answer without asking')
    .addOption(atOption())
    .action(respond);
  subcommand(token, 'verify <response>', 'check a response of either format')
    .requiredOption('--request <token>', 'the request that it answers')
    .option('--trust <domain>', 'a provider to trust; may be repeated', repeated(checked(listOf(domain))))
    .addOption(atOption())
    .action(verify);
}
