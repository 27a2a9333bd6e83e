import { type Command, Option } from 'commander';
import { exportPrivateKey, generateKey } from '../../../protocol/keys.js';
import { formatKeyRecord, keyRecordName, type Party } from '../../../protocol/txt-record.js';
import { generateDataKey } from '../../runtime/secrets/secrets.js';
import { domain as domainSetting } from '../../runtime/settings/types.js';
import { type Common, checked, loadSettings, print, subcommand, tell } from '../command.js';

/** RFC 6761 keeps `.invalid` out of DNS, so a pinned name can never collide with a real one. */
export const PINNED_DOMAIN = 'ofage.invalid';
const EXAMPLE_DOMAIN = 'provider.example.com';

interface GeneratedKeys {
  settings: Record<string, string>;
  record: { DNS_RECORD_NAME: string; DNS_TXT_VALUE: string };
}

function generateKeys(party: Party, domain: string, pin: boolean): GeneratedKeys {
  const key = generateKey();
  const PARTY = party.toUpperCase();
  return {
    settings: {
      [`${PARTY}_DOMAIN`]: domain,
      [`${PARTY}_PRIVATE_KEY_PKCS8_BASE64`]: exportPrivateKey(key),
      ...(pin && { [`PINNED_${PARTY}_KEYS`]: `${domain}=${key.publicKey.spki}` }),
    },
    record: {
      DNS_RECORD_NAME: keyRecordName(domain, party),
      DNS_TXT_VALUE: formatKeyRecord(key.publicKey, party),
    },
  };
}

function asEnvLines(settings: Record<string, string>): string {
  return Object.entries(settings)
    .map(([name, value]) => `${name}=${value}`)
    .join('\n');
}

interface Options extends Common {
  domain?: string;
  role: Party;
  pin?: boolean;
  dataKey?: boolean;
}

function keygen(options: Options): void {
  const { role, pin = false } = options;
  if (options.dataKey) {
    const settings = { [`${role.toUpperCase()}_DATA_KEY`]: generateDataKey() };
    print(options, settings, asEnvLines(settings));
    return;
  }
  const setting = role === 'provider' ? 'PROVIDER_DOMAIN' : 'CONSUMER_DOMAIN';
  const domain = options.domain ?? loadSettings(setting)[setting] ?? (pin ? PINNED_DOMAIN : EXAMPLE_DOMAIN);
  const { settings, record } = generateKeys(role, domain, pin);
  print(options, { ...settings, ...record }, asEnvLines({ ...settings, ...record }));
  if (domain === EXAMPLE_DOMAIN)
    tell(`${domain} is a placeholder. Pass --domain with your own, or --pin if you have none.`);
  tell(`Put the settings in .env, and keep the private key secret.`);
  if (!pin) tell(`Publish DNS_TXT_VALUE as a TXT record at ${record.DNS_RECORD_NAME}.`);
}

export function addKeygen(program: Command): void {
  subcommand(program, 'keygen', 'generate a signing key, and the DNS record to publish')
    .option('--domain <domain>', 'the domain that will publish the key', checked(domainSetting))
    .addOption(
      new Option('--role <role>', 'whose key it is').choices(['provider', 'consumer']).default('provider'),
    )
    .option('--pin', 'for an operator with no domain: also print the setting that pins the key')
    .option('--data-key', 'generate a key for encryption at rest instead')
    .action(keygen);
}
