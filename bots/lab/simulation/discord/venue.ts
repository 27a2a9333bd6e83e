import { pause } from '../../../runtime/jobs/loop.js';
import type { GuildChannel, Role, User } from '../../sandbox/discord/index.js';
import type { DiscordPerson, DiscordRoom } from '../../sandbox/discord-stage.js';
import type { Person, Seen, Values } from '../../sandbox/stage.js';
import type { Community, Gate, Member, Venue } from '../community.js';
import { MINUTE } from '../model/calendar.js';
import type { Step } from '../plan.js';
import { offers } from '../replies.js';
import { GaveUp, glance } from '../scene.js';

export const userOf = ({ person }: Member): User => (person as DiscordPerson).user;

/** A Discord server, with a role for each gate. */
export class Server implements Omit<Venue, 'check' | 'checkStatus'> {
  readonly platform = 'discord';
  readonly room: DiscordRoom;
  readonly roles: Role[];
  readonly unverified: Role;
  /** Those whom a moderator gave Unverified, and whether we could tell that from another bot's greeting. */
  readonly quarantined = new Map<Member, boolean>();
  /** For those who wait for a card: how many DMs had been opened when they pressed. */
  readonly waiting = new Map<Member, number>();
  private readonly otherRole: Role;
  private readonly panels: GuildChannel;

  constructor(readonly community: Community) {
    const { scene, name, plan } = community;
    const { discord } = scene.world;
    const provider = plan.gates.some(({ discreet }) => !discreet);
    this.room = discord.addRoom(name, discord.addPerson('Admin'), { provider });
    const { guild, role } = this.room;
    this.roles = plan.gates.map((_, index) => (index === 0 ? role : guild.addRole(`Gate ${index + 1}`)));
    this.unverified = guild.addRole('Unverified');
    this.otherRole = guild.addRole('Regular');
    if (plan.shape === 'thread') this.panels = guild.addThread('verify', { idleMinutes: 60 });
    else this.panels = plan.shape === 'readOnly' ? this.room.addPanelChannel() : guild.channel;
  }

  roleOf({ index }: Gate): Role {
    return this.roles[index] as Role;
  }

  seat(member: Member): void {
    this.room.guild.seat(userOf(member), [this.room.role]);
    member.excused.add(0);
  }

  async enter(member: Member): Promise<void> {
    const { scene, gate } = this.community;
    const [{ guild }, user] = [this.room, userOf(member)];
    if (guild.isBanned(user)) return;
    guild.join(user);
    guild.onboard(user);
    if (!gate.terms.removeRole) return;
    await pause(scene.dice.pick([0, 40, 300, 700]));
    if (member.present) guild.giveRole(user, this.unverified);
  }

  hasAccess(member: Member, gate: Gate): boolean {
    return this.room.guild.hasRole(userOf(member), this.roleOf(gate));
  }

  manage(command: string, gate: Gate, values: Values = {}): Promise<Seen> {
    const { room, unverified, panels } = this;
    const setUp = command === 'gate setup';
    const extra: Values = setUp && gate.terms.removeRole ? { 'remove-role': unverified.id } : {};
    const where: DiscordRoom = { ...room, channel: setUp ? panels : room.channel };
    return room.admin.command(
      'consumer',
      command,
      { role: this.roleOf(gate).id, ...values, ...extra },
      where,
    );
  }

  meetProvider(person: Person): void {
    const { sandbox, bots } = this.community.scene.world.discord;
    if (!sandbox.inTouch((person as DiscordPerson).user, bots.provider)) (person as DiscordPerson).install();
  }

  async seekCard(member: Member, gate: Gate): Promise<Seen> {
    const { person } = member;
    const before = person.messages();
    const title = `is for members aged ${gate.terms.minAge} and`;
    const panel = before.findLast((seen) => seen.text.includes(title) && offers(seen, 'Verify my age'));
    if (!panel) throw new GaveUp('There is no panel.');
    // Their DM may be opened before the reply is read.
    this.waiting.set(member, Infinity);
    const reply = await member.press(panel, 'Verify my age');
    if (!/Open its DM|\/consent|press again/.test(reply.text)) return reply;
    if (this.waiting.has(member)) this.waiting.set(member, this.community.scene.dmsOpened.length);
    const isNew = ({ id, from, text }: Seen): boolean =>
      // A notice can end in the card of an older request, which is not the reply to this press.
      from === 'provider' && /^.* asks: /.test(text) && !before.some((each) => each.id === id);
    const dm = await glance(() => person.messages().find(isNew), member.traits.closedDms ? 0 : 400);
    this.meetProvider(person);
    return dm ?? member.command('provider', 'consent');
  }

  perform({ does, how }: Step, member: Member): void {
    const { scene, gate } = this.community;
    const [{ guild, role }, user] = [this.room, userOf(member)];
    if (does === 'ban') guild.ban(user);
    else if (does === 'pardon') guild.unban(user);
    else if (!member.present) return;
    else if (how === 'gives another role') guild.giveRole(user, this.otherRole);
    else if (how === 'gives the gated role') guild.giveRole(user, role);
    else if (how === 'takes the gated role') guild.takeRole(user, role);
    else if (how === 'quarantines them' && !guild.hasRole(user, this.unverified)) {
      const joinedAt = Date.parse(guild.members.get(user.id)?.joinedAt ?? '');
      const settled = member.account.yeses.every(({ settledAt }) => settledAt !== undefined);
      const plain = settled && this.hasAccess(member, gate) && scene.now - joinedAt > 30 * MINUTE;
      this.quarantined.set(member, plain && !member.excused.has(0) && !this.community.hampered);
      guild.giveRole(user, this.unverified);
    }
  }

  hamper(how: string): void {
    const { room, panels } = this;
    const { consumer } = this.community.scene.world.discord.bots;
    if (how === 'removes our bot') room.setBotPresent(false);
    else if (how === 'has Onboarding give the role') room.guild.onboardingRoles.add(room.role);
    else if (!how.includes('lesser')) room.setBotAllowed(false);
    else room.guild.lockChannel('parent' in panels ? room.guild.channel : panels, consumer);
  }

  repair(): void {
    const { room, panels } = this;
    const { hampered, scene } = this.community;
    const { consumer } = scene.world.discord.bots;
    room.guild.onboardingRoles.clear();
    if (hampered?.how === 'removes our bot') {
      room.setBotPresent(true);
      room.raiseBot();
    } else if (hampered?.how.includes('lesser')) {
      const allow = ['SendMessages', 'SendMessagesInThreads'] as const;
      room.guild.overwrite('parent' in panels ? room.guild.channel : panels, consumer, { allow });
    } else if (hampered) room.setBotAllowed(true);
  }

  chatter(): void {}

  closeRound(): void {
    this.waiting.clear();
  }
}
