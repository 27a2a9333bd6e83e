import {
  type APIApplication,
  type APIGatewayBotInfo,
  type APIUser,
  ApplicationFlags,
  ApplicationIntegrationType,
  REST,
  RESTEvents,
  Routes,
} from 'discord.js';
import type { Party } from '../../protocol/txt-record.js';
import { discordInvite } from '../chat/invites.js';
import type { Probe } from '../consumer/platform.js';
import type { Settings } from '../runtime/settings/settings.js';
import { inspectServer } from './inspection.js';
import { explainLogin, outOfLogins } from './login.js';
import { restOptions } from './rest.js';

const MEMBERS_INTENT = ApplicationFlags.GatewayGuildMembers | ApplicationFlags.GatewayGuildMembersLimited;
const FEW_LOGINS = 100;

function problemsOf(app: APIApplication, logins: number, settings: Settings, side: Party): Probe['problems'] {
  const setting = `DISCORD_${side.toUpperCase()}_TOKEN`;
  const checks: [found: unknown, fatal: boolean, code: string, message: string][] = [
    [
      app.interactions_endpoint_url,
      true,
      'interactions_diverted',
      "No command or button reaches the bot while the app has an Interactions Endpoint URL. Clear it on the app's General Information page.",
    ],
    [
      side === 'consumer' && settings.DISCORD_MEMBER_EVENTS && !(app.flags & MEMBERS_INTENT),
      true,
      'intent_missing',
      "DISCORD_MEMBER_EVENTS needs the Server Members Intent. Turn it on at the app's Bot page.",
    ],
    [
      app.bot_require_code_grant,
      true,
      'code_grant_required',
      "The invite link won't work until you turn off Requires OAuth2 Code Grant on the app's Bot page.",
    ],
    [logins === 0, true, 'logins_exhausted', outOfLogins(setting).message],
    [
      logins > 0 && logins < FEW_LOGINS,
      false,
      'logins_low',
      `Only ${logins} of the day's logins are left. Find what keeps restarting the bot.`,
    ],
    [
      !app.bot_public,
      false,
      'bot_private',
      "Only you can add this bot to a server. For other admins, turn on Public Bot on the app's Bot page.",
    ],
    [
      side === 'provider' && !app.integration_types_config?.[ApplicationIntegrationType.UserInstall],
      false,
      'user_install_off',
      "Members whose DMs are closed may not reach /consent. Turn on User Install on the app's Installation page.",
    ],
  ];
  return checks.flatMap(([found, fatal, code, message]) => (found ? [{ fatal, code, message }] : []));
}

/** A team's application has a stand-in as its `owner`, which is no person. */
function ownerOf({ owner, team }: APIApplication): Probe['owner'] {
  const user = team ? team.members.find(({ user }) => user.id === team.owner_user_id)?.user : owner;
  return user && { account: `discord:${user.id}`, name: user.username };
}

/** Uses only the REST API, so it does not disturb a running bot or count as a login. */
export async function probe(settings: Settings, side: Party, token: string): Promise<Probe> {
  const rest = new REST({ ...restOptions(settings), rejectOnRateLimit: null }).setToken(token);
  let clockAhead: number | undefined;
  rest.once(RESTEvents.Response, (_, { headers }) => {
    clockAhead = Date.now() - Date.parse(headers.get('date') ?? '');
  });
  const get = <T>(route: `/${string}`): Promise<T> =>
    (rest.get(route) as Promise<T>).catch((error) => {
      throw explainLogin(error, `DISCORD_${side.toUpperCase()}_TOKEN`);
    });
  const me = await get<APIUser>(Routes.user());
  const app = await get<APIApplication>(Routes.currentApplication());
  const { session_start_limit: logins } = await get<APIGatewayBotInfo>(Routes.gatewayBot());
  const self = {
    id: () => me.id,
    hasMemberEvents: () => settings.DISCORD_MEMBER_EVENTS && (app.flags & MEMBERS_INTENT) !== 0,
  };
  return {
    name: me.username,
    invite: discordInvite(app.id, side),
    clockAhead,
    owner: ownerOf(app),
    problems: problemsOf(app, logins.remaining, settings, side),
    inspect: (door) => inspectServer(rest, self, door),
  };
}
