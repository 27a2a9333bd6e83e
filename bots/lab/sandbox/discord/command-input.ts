import { CONTEXT, type Command, INSTALL, isBranch, OPTION, type Option } from './command-rules.js';
import { INTERACTION, type Trigger } from './interaction-payload.js';
import type { Account, Bot, Channel, GuildChannel, Role, Upload, User } from './model.js';
import {
  attachmentPayload,
  channelPayload,
  memberPayload,
  type Payload,
  rolePayload,
  userPayload,
} from './payloads.js';
import { allows, channelPermissions, mayWrite } from './permissions.js';
import type { State } from './state.js';

type OptionValue = string | number | boolean | Account | Role | GuildChannel | Upload;
export type OptionValues = Record<string, OptionValue | undefined>;

interface Invocation {
  user: User;
  bot: Bot;
  channel: Channel;
  line: string;
  values: OptionValues;
}

type Resolved = Partial<Record<'users' | 'members' | 'roles' | 'channels' | 'attachments', Payload>>;

/** Does the Discord app's part: it offers only registered commands, and checks their options. */
export function typeCommand(state: State, invocation: Invocation): Trigger {
  const { user, bot, channel, line, values } = invocation;
  const words = line.replace(/^\//, '').trim().split(/\s+/);
  const summary = `/${words.join(' ')}`;
  const command = bot.commands.find(({ name }) => name === words[0]);
  if (!command) throw new Error(`${bot.name} has not registered ${summary}.`);
  if (!isOffered(state, command, invocation)) throw new Error(`${user.name} is not offered ${summary} here.`);
  const resolved: Resolved = {};

  const fill = (declared: Option[], [word, ...rest]: string[]): Payload[] => {
    if (word !== undefined || declared.some(isBranch)) {
      const branch = declared.find((option) => isBranch(option) && option.name === word);
      if (!branch) throw new Error(`${bot.name} has not registered ${summary}.`);
      return [{ name: branch.name, type: branch.type, options: fill(branch.options ?? [], rest) }];
    }
    const unknown = Object.keys(values).find((name) => !declared.some((option) => option.name === name));
    if (unknown) throw new Error(`${summary} has no option ${unknown}.`);
    return declared.flatMap((option) => {
      const { name, type, required } = option;
      const given = values[name];
      if (given === undefined && required) throw new Error(`${summary} needs the option ${name}.`);
      if (given === undefined) return [];
      const value = typeof given === 'object' ? resolve(state, channel, option, given, resolved) : given;
      if (value === undefined || (typeof given !== 'object' && !fits(option, given))) {
        throw new Error(`The option ${name} of ${summary} does not take that value.`);
      }
      return [{ name, type, value }];
    });
  };

  const options = fill(command.options ?? [], words.slice(1));
  const data = { id: command.id, name: command.name, type: command.type, options, resolved };
  return { type: INTERACTION.command, user, bot, channel, data, summary };
}

/** Ignores `default_member_permissions`, which any server can override. */
function isOffered(state: State, command: Command, { user, bot, channel }: Invocation): boolean {
  const inDm = channel.kind === 'dm';
  const rightContext = command.contexts
    ? command.contexts.includes(inDm ? CONTEXT.botDm : CONTEXT.guild)
    : !inDm || command.dm_permission !== false;
  const guildInstalled = inDm ? state.shareGuild(user, bot) : channel.guild.isMember(bot);
  const installs = command.integration_types ?? [INSTALL.guild];
  const installed =
    (guildInstalled && installs.includes(INSTALL.guild)) ||
    (state.installsOf(user).has(bot) && installs.includes(INSTALL.user));
  const permitted =
    mayWrite(channel, user) && allows(channelPermissions(channel, user), 'UseApplicationCommands');
  return rightContext && installed && permitted;
}

function fits(option: Option, value: string | number | boolean): boolean {
  if (option.choices?.length && !option.choices.some((choice) => choice.value === value)) return false;
  if (typeof value === 'boolean') return option.type === OPTION.boolean;
  if (typeof value === 'string') {
    const { length } = [...value];
    const sized = length >= (option.min_length ?? 1) && length <= (option.max_length ?? 6000);
    return option.type === OPTION.string && sized;
  }
  const typed = option.type === OPTION.number || (option.type === OPTION.integer && Number.isInteger(value));
  return typed && value >= (option.min_value ?? -Infinity) && value <= (option.max_value ?? Infinity);
}

/** Adds an object to `resolved` and returns its id, or nothing if the option takes another kind. */
function resolve(
  state: State,
  channel: Channel,
  option: Option,
  value: Extract<OptionValue, object>,
  resolved: Resolved,
): string | undefined {
  const add = (
    type: Option['type'],
    table: keyof Resolved,
    id: string,
    entry: Payload,
  ): string | undefined => {
    resolved[table] = { ...resolved[table], [id]: entry };
    return option.type === type ? id : undefined;
  };
  if (!('kind' in value)) {
    const attachment = state.attach(value);
    return add(OPTION.attachment, 'attachments', attachment.id, attachmentPayload(attachment));
  }
  const guild = channel.kind === 'dm' ? undefined : channel.guild;
  if (value.kind === 'role') {
    return guild?.roles.has(value.id) ? add(OPTION.role, 'roles', value.id, rolePayload(value)) : undefined;
  }
  if (value.kind === 'channel') {
    return value.guild === guild
      ? add(OPTION.channel, 'channels', value.id, channelPayload(value))
      : undefined;
  }
  const member = guild?.members.get(value.id);
  if (member) {
    const permissions = String(channelPermissions(channel, value));
    add(OPTION.user, 'members', value.id, { ...memberPayload(member), user: undefined, permissions });
  }
  return add(OPTION.user, 'users', value.id, userPayload(value));
}
