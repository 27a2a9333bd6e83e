import { BOTS } from '../../app/bots.js';
import { policyUrl } from '../../chat/policy-link.js';
import { inImage } from '../../runtime/package-root.js';
import type { Settings } from '../../runtime/settings/settings.js';
import { httpsSteps } from '../https.js';
import { APPOINT, joinsCommunities, numbered, SET_UP } from '../next-steps.js';
import type { Form } from './form.js';
import { START_UNIT } from './systemd.js';

export const POLICY = 'privacy-policy.md';

const START = inImage ? '`docker compose up --detach`, and read `docker compose logs`' : '`ofage start`';

export interface Written {
  settings: Settings;
  record?: { name: string; value: string };
  /** Null for a bot whose link is not known yet. */
  invites: Record<string, string | null>;
  /** False if the folder already had one. */
  policy: boolean;
  systemd: boolean;
}

/** What `ofage init` says at the end. */
export function describeNext(form: Form, { settings, record, invites, policy, systemd }: Written): string {
  const { PUBLIC_URL, REVIEWERS, YIVI, CONSUMER_DOMAIN, CONSUMER_PRIVATE_KEY_PKCS8_BASE64: key } = settings;
  const links = BOTS.filter((bot) => bot.label in invites && joinsCommunities(bot)).map(
    ({ label }) => `\n     ${label}: ${invites[label] ?? '`ofage start` prints its link.'}`,
  );
  const [discord, telegram] = [
    settings.DISCORD_CONSUMER_TOKEN ?? settings.DISCORD_PROVIDER_TOKEN,
    settings.TELEGRAM_CONSUMER_TOKEN ?? settings.TELEGRAM_PROVIDER_TOKEN,
  ];
  const steps = [
    !discord && !telegram && 'Add the bot tokens to .env.',
    record && `Publish this TXT record:\n     Name:  ${record.name}\n     Value: ${record.value}`,
    !record &&
      !form.runs('provider') &&
      `Ask the provider's operator to add this to PINNED_CONSUMER_KEYS:\n     ${CONSUMER_DOMAIN}=${key?.publicKey.spki}`,
    PUBLIC_URL && httpsSteps(PUBLIC_URL),
    systemd ? START_UNIT : `Run ${START}. It checks the set-up, and says what is left to do.`,
    links.length > 0 && `Add the bots to your community:${links.join('')}`,
    form.runs('provider') && REVIEWERS.length === 0 && !YIVI && APPOINT,
    settings.DISCORD_CONSUMER_TOKEN && SET_UP.discord,
    settings.TELEGRAM_CONSUMER_TOKEN && SET_UP.telegram,
  ];
  const file = policy ? POLICY : 'what `ofage policy` prints';
  const duties = [
    PUBLIC_URL
      ? `Read your privacy policy, which will be at ${policyUrl(PUBLIC_URL)}.`
      : `Read your privacy policy, ${file}, and publish it, such as in a gist.`,
    discord &&
      "Give its address as Privacy Policy URL, on each Discord application's General Information page.",
    telegram && 'Give its address to @BotFather: /mybots, your bot, Edit Bot, Edit Privacy Policy.',
    discord &&
      "Discord's terms require that stored data is encrypted. ofage encrypts dates of birth but not account ids,\n  so keep this folder, the database and the backups on an encrypted disk.",
  ];
  return [
    `Wrote .env${policy ? ` and ${POLICY}` : ''}. .env holds your keys, so back it up and keep it private. Next:`,
    numbered(steps),
    ['Before you open it to members:', ...duties.filter(Boolean)].join('\n- '),
  ].join('\n\n');
}
