import type { OptionValues } from '../sandbox/discord/command-input.js';
import type { Message, Reply } from '../sandbox/discord/index.js';
import type { DiscordPerson, DiscordRoom, DiscordStage } from '../sandbox/discord-stage.js';
import type { Side } from '../sandbox/stage.js';
import {
  CAST,
  type Chat,
  forCast,
  GONE,
  type Line,
  leadsOutside,
  NAMES,
  type Outcome,
  type Place,
  type Span,
  type Who,
  whoIs,
} from './chat.js';
import { pickCommand } from './discord-command.js';

export class DiscordChat implements Chat {
  readonly people: Record<Who, DiscordPerson>;
  readonly room: DiscordRoom;
  readonly roomLabel = '# Night Owls';
  /** The bots cannot read a server's channels, so the sandbox has no place for what people say there. */
  private readonly talk: Line[] = [];
  private readonly order = new Map<string, number>();
  private readonly used = new Map<Reply, string>();

  constructor(private readonly stage: DiscordStage) {
    stage.sandbox.recordRequests = false;
    stage.sandbox.onChange((change) => {
      if (change.type === 'message' && change.action === 'created')
        this.order.set(change.message.id, this.order.size);
    });
    this.people = forCast((name) => stage.addPerson(name));
    this.room = stage.addRoom('Night Owls', this.people.admin);
    for (const who of CAST) if (who !== 'admin') this.room.join(this.people[who]);
  }

  spell(command: string): string {
    return command;
  }

  standing(who: Who): { access: boolean; detail: string } {
    if (who === 'admin') return { access: true, detail: 'owns the server' };
    const access = this.room.hasAccess(this.people[who]);
    return { access, detail: access ? 'has the 18+ role' : 'no 18+ role' };
  }

  mayJoin(who: Who): boolean {
    return !this.room.isMember(this.people[who]);
  }

  join(who: Who): Outcome {
    if (this.mayJoin(who)) this.room.join(this.people[who]);
    return { place: 'room' };
  }

  private sideOf({ id }: { id: string }): Side {
    return id === this.stage.bots.consumer.id ? 'consumer' : 'provider';
  }

  /** The little Markdown that the bots write. */
  private spansOf(content: string): Span[] {
    const { roles, members } = this.room.guild;
    const nameOf = (id: string): string => roles.get(id)?.name ?? members.get(id)?.account.name ?? id;
    return content.split(/(?<!\\)\*\*/).map((part, index) => ({
      text: part
        .replace(/(?<!\\)<@&?(\d+)>/g, (_, id) => `@${nameOf(id)}`)
        .replace(/\\(.)|`|<(https:\S+)>|\u200b/g, '$1$2'),
      bold: index % 2 === 1,
    }));
  }

  private lineOf(message: Message): Line {
    const { id, author, channel, content, buttons, files, visibleTo } = message;
    const bot = author.kind === 'bot' ? this.sideOf(author) : undefined;
    return {
      id,
      place: channel.kind === 'dm' ? this.sideOf(channel.bot) : 'room',
      author: author.name,
      bot,
      used: this.used.get(message),
      spans: bot ? this.spansOf(content) : [{ text: content, bold: false }],
      buttons: buttons.map(({ label, url }) => ({ label, link: url !== undefined })),
      files,
      ephemeral: visibleTo !== undefined,
    };
  }

  lines(who: Who): Line[] {
    const messages = this.stage.sandbox.messagesFor(this.people[who].user).filter(({ loading }) => !loading);
    const rank = ({ id }: Line): number => this.order.get(id) ?? 0;
    return [...messages.map((each) => this.lineOf(each)), ...(this.mayJoin(who) ? [] : this.talk)].sort(
      (a, b) => rank(a) - rank(b),
    );
  }

  private lookUp(word: string): OptionValues[string] {
    const { roles, channels } = this.room.guild;
    const who = whoIs(word);
    if (who) return this.people[who].user;
    return [...roles.values(), ...channels].find(({ name }) => name === word.replace(/^[@#]/, ''));
  }

  async send(who: Who, place: Place, text: string): Promise<Outcome> {
    const { sandbox, bots } = this.stage;
    const { user } = this.people[who];
    if (place === 'room' && this.mayJoin(who)) throw new Error(`${user.name} is not in the server.`);
    if (text.startsWith('/')) {
      const offered = place === 'room' ? [bots.consumer, bots.provider] : [bots[place]];
      const { bot, name, values } = pickCommand(offered, text, (word) => this.lookUp(word));
      const channel = place === 'room' ? this.room.guild.channel : undefined;
      this.used.set(await sandbox.command(user, bot, name, values, channel), `${user.name} used /${name}`);
    } else if (place === 'room') {
      const id = `talk-${this.order.size}`;
      this.order.set(id, this.order.size);
      const spans = [{ text, bold: false }];
      this.talk.push({ id, place, author: NAMES[who], spans, buttons: [], files: [], ephemeral: false });
    } else sandbox.sendDm(user, bots[place], text);
    return { place };
  }

  async press(who: Who, id: string, label: string, text?: string): Promise<Outcome> {
    const { sandbox } = this.stage;
    const { user } = this.people[who];
    const message = sandbox.messagesFor(user).find((each) => each.id === id);
    if (!message) throw new Error(GONE);
    const url = message.buttons.find((button) => button.label === label)?.url;
    if (url) return leadsOutside(url);
    const reply = await sandbox.press(user, message, label);
    if (reply.kind !== 'modal') return {};
    // The page presses again with the text, so that no open box has to be remembered.
    if (text === undefined) return { box: reply.inputs[0] };
    await sandbox.submit(user, reply, text);
    return {};
  }
}
