import type { Seen, Values } from '../../sandbox/stage.js';
import type { Bot, Chat, Message, User } from '../../sandbox/telegram/index.js';
import type { TelegramPerson, TelegramRoom } from '../../sandbox/telegram-stage.js';
import type { Community, Gate, Member, Venue } from '../community.js';
import { DAY, HOUR } from '../model/calendar.js';
import type { Step } from '../plan.js';
import { offers } from '../replies.js';
import { GaveUp, glance } from '../scene.js';

export const userOf = ({ person }: Member): User => (person as TelegramPerson).user;

/** The last thing that a moderator or another bot did to a member. */
export interface Imposed {
  kind: 'ban' | 'mute' | 'text only';
  until: number;
}

const VERIFY = 'Verify my age';

/** A Telegram supergroup, with one gate on the chat itself. */
export class Group implements Omit<Venue, 'check' | 'checkStatus'> {
  readonly platform = 'telegram';
  readonly room: TelegramRoom;
  readonly imposed = new Map<Member, Imposed>();
  /** The channels that members have written as, while the gate was on. */
  readonly channels = new Map<Member, Chat>();
  readonly floods: Message[][] = [];
  private readonly captcha: Bot;
  private readonly post: Message | undefined;
  /** The link that starts our bot, as set-up gave it to the admin. */
  private startLink = '';

  constructor(readonly community: Community) {
    const { scene, name, plan } = community;
    const { telegram } = scene.world;
    this.room = telegram.addRoom(name, telegram.addPerson('Admin'));
    const { chat } = this.room;
    this.captcha = telegram.sandbox.addBot(`Captcha of ${name}`);
    chat.promote(this.captcha, ['can_restrict_members', 'can_invite_users']);
    chat.joinByRequest = plan.shape === 'requests';
    if (plan.shape === 'forum') chat.enableTopics();
    if (plan.shape === 'discussion') {
      const channel = telegram.sandbox.addChat(`News of ${name}`, chat.owner, { type: 'channel' });
      channel.linkDiscussion(chat);
      this.post = telegram.sandbox.publish(channel, 'News');
    }
  }

  seat(member: Member): void {
    this.room.chat.seat(userOf(member));
    member.excused.add(0);
  }

  async enter(member: Member): Promise<void> {
    const { scene, gate } = this.community;
    const [{ chat }, user, { door, unapprovable }] = [this.room, userOf(member), member.traits];
    if (chat.statusOf(user) === 'kicked' || chat.hasJoinRequest(user)) return;
    if (door === 'walk') chat.joinByLink(user);
    else if (door === 'request') {
      user.unapprovable = unapprovable ? 'tooManyChats' : undefined;
      chat.requestToJoin(user);
      this.arrived(member, this.community.guards(gate));
    } else if (this.post && chat.canComment(user)) {
      chat.linked?.join(user);
      scene.world.telegram.sandbox.comment(user, chat, this.post, 'Hello');
    }
  }

  /** They have walked in, or asked to. `heard` is whether a gate was there to notice. */
  arrived(member: Member, heard: boolean): void {
    member.arrivedAt ??= this.community.clock;
    member.owed[heard ? 'add' : 'delete'](0);
  }

  hasAccess({ person }: Member): boolean {
    return this.room.hasAccess(person);
  }

  async manage(command: string, _gate: Gate, values: Values = {}): Promise<Seen> {
    const reply = await this.room.admin.command('consumer', command, values, this.room);
    this.startLink = /https:\S+start=verify\S+/.exec(reply.text)?.[0] ?? this.startLink;
    return reply;
  }

  meetProvider(): void {}

  async seekCard(member: Member): Promise<Seen> {
    const offered = (): Seen | undefined =>
      member.person.messages().findLast((seen) => seen.from === 'consumer' && offers(seen, VERIFY));
    const { username } = this.community.scene.world.telegram.bots.provider;
    const follow = async (first: Seen): Promise<Seen> => {
      const reply = await member.press(first, VERIFY);
      if (reply.from !== 'consumer') return reply;
      const onward = reply.buttons.find(({ url }) => url?.includes(`/${username}?`));
      if (onward) return member.press(reply, onward.label);
      return reply.id !== first.id && offers(reply, VERIFY) ? follow(reply) : reply;
    };
    const fresh =
      member.account.yeses.length + member.agesAsked.size === 0 &&
      this.community.scene.now - this.community.foundedAt < DAY;
    // An old prompt can lead to an old question, so someone who has been here before starts from the link.
    const prompt = fresh && this.community.gate.version === 1 ? await glance(offered, 300) : undefined;
    const reply = prompt && (await follow(prompt));
    if (reply?.text.includes(' asks: ')) return reply;
    if (!this.startLink) throw new GaveUp('There is no link.');
    const buttons = [{ label: VERIFY, url: this.startLink }];
    return follow({
      id: 'link',
      from: 'consumer',
      text: '',
      buttons,
      files: [],
      private: true,
      inRoom: false,
    });
  }

  perform({ does, how = '' }: Step, member: Member): void {
    const { scene, gate } = this.community;
    const { sandbox } = scene.world.telegram;
    const [{ chat }, user] = [this.room, userOf(member)];
    const by =
      does === 'captcha' || does === 'approve' || how.endsWith('by a bot') ? this.captcha : chat.owner;
    if (does === 'ban') {
      this.imposed.set(member, { kind: 'ban', until: Infinity });
      chat.ban(user);
    } else if (does === 'restrict') {
      const kind = how.startsWith('muted') ? 'mute' : 'text only';
      const until = how.endsWith('2h') ? scene.now + 2 * HOUR : undefined;
      this.imposed.set(member, { kind, until: until ?? Infinity });
      const permissions = kind === 'mute' ? [] : (['can_send_messages'] as const);
      chat.restrict(user, { by, permissions, until: until ? new Date(until) : undefined });
    } else if (does === 'pardon' || (does === 'captcha' && member.present)) {
      this.imposed.delete(member);
      if (does === 'pardon' && member.present) member.excused.add(0);
      chat.unrestrict(user, { by });
    } else if (does === 'approve' && chat.hasJoinRequest(user) && !user.unapprovable) {
      member.approvedByOthers = true;
      chat.approveJoinRequest(user, { by });
    } else if (does === 'flood' && chat.canSend(user) && this.community.guards(gate)) {
      this.floods.push(Array.from({ length: 20 }, () => sandbox.send(user, chat, '/gate status')));
    } else if (does === 'writeAsChannel' && member.present) {
      const asChannel = this.channels.get(member) ?? sandbox.addChat(member.name, user, { type: 'channel' });
      if (chat.canSendAs(asChannel)) sandbox.send(user, chat, 'Hello', { asChannel });
      if (this.community.guards(gate)) this.channels.set(member, asChannel);
    }
  }

  hamper(how: string): void {
    const { consumer } = this.community.scene.world.telegram.bots;
    if (how === 'removes our bot') this.room.setBotPresent(false);
    else if (!how.includes('lesser')) this.room.setBotAllowed(false);
    else this.room.chat.promote(consumer, ['can_restrict_members', 'can_delete_messages']);
  }

  repair(): void {
    this.room.setBotAllowed(true);
  }

  chatter(): void {
    const { members, scene } = this.community;
    for (const member of members.values())
      if (this.hasAccess(member)) scene.world.telegram.sandbox.send(userOf(member), this.room.chat, 'Hello');
  }
}
