import type { Side } from '../sandbox/stage.js';
import type { Account, Message } from '../sandbox/telegram/index.js';
import type { TelegramPerson, TelegramRoom, TelegramStage } from '../sandbox/telegram-stage.js';
import {
  type Chat,
  forCast,
  GONE,
  type Line,
  leadsOutside,
  type Outcome,
  type Place,
  type Span,
  type Who,
  whoIs,
} from './chat.js';

export class TelegramChat implements Chat {
  readonly people: Record<Who, TelegramPerson>;
  readonly room: TelegramRoom;
  readonly roomLabel = 'Wine Club';
  /** What was typed, before its mentions became ids. */
  private readonly typed = new Map<Message, string>();

  constructor(private readonly stage: TelegramStage) {
    stage.sandbox.recordRequests = false;
    this.people = forCast((name) => stage.addPerson(name));
    this.room = stage.addRoom(this.roomLabel, this.people.admin);
  }

  spell(command: string): string {
    return command
      .replace(' role:@18+', '')
      .replace(/\b(min-age|member|reason|code):|:true\b/g, '')
      .replaceAll(':', '=');
  }

  standing(who: Who): { access: boolean; detail: string } {
    const person = this.people[who];
    if (this.room.hasAccess(person))
      return { access: true, detail: who === 'admin' ? 'owns the group' : 'in the group' };
    if (this.room.isMember(person)) return { access: false, detail: 'muted' };
    return { access: false, detail: this.mayJoin(who) ? 'not in the group' : 'asked to join' };
  }

  mayJoin(who: Who): boolean {
    const person = this.people[who];
    return !this.room.isMember(person) && !this.room.chat.hasJoinRequest(person.user);
  }

  join(who: Who, gated: boolean): Outcome {
    if (gated) this.room.chat.requestToJoin(this.people[who].user);
    else this.room.join(this.people[who]);
    return { place: gated ? 'consumer' : 'room' };
  }

  private sideOf(bot: Account): Side {
    return bot === this.stage.bots.consumer ? 'consumer' : 'provider';
  }

  private spansOf(message: Message): Span[] {
    // Telegram's app hides what a link to a bot carries.
    const text = this.typed.get(message) ?? message.text.replace(/^\/start \S+$/, '/start');
    const spans: Span[] = [];
    let at = 0;
    for (const { offset, length } of message.entities.filter(({ type }) => type === 'bold')) {
      spans.push({ text: text.slice(at, offset), bold: false });
      at = offset + length;
      spans.push({ text: text.slice(offset, at), bold: true });
    }
    return [...spans, { text: text.slice(at), bold: false }];
  }

  lines(who: Who): Line[] {
    const messages = this.stage.sandbox.messagesFor(this.people[who].user).filter(({ service }) => !service);
    return messages.map((message) => {
      const { serial, chat, author, keyboard, file, forceReply } = message;
      return {
        id: String(serial),
        place: chat.type === 'private' ? this.sideOf(chat.bot) : 'room',
        author: author.name,
        bot: author.kind === 'bot' ? this.sideOf(author) : undefined,
        spans: this.spansOf(message),
        buttons: keyboard.flat().map(({ text, url }) => ({ label: text, link: url !== undefined })),
        files: file ? [file] : [],
        ephemeral: false,
        asks: forceReply,
      };
    });
  }

  async send(who: Who, place: Place, text: string): Promise<Outcome> {
    const { sandbox, bots } = this.stage;
    // Telegram's app turns a picked name into a mention that carries the id, which the bots read as that id.
    const withIds = text.replace(/(?<![^\s=])@\w+/g, (mention) => {
      const named = text.startsWith('/') && whoIs(mention);
      return named ? String(this.people[named].user.id) : mention;
    });
    const to = place === 'room' ? this.room.chat : bots[place];
    this.typed.set(sandbox.send(this.people[who].user, to, withIds), text);
    return { place };
  }

  async press(who: Who, id: string, label: string): Promise<Outcome> {
    const person = this.people[who];
    const message = person.messages().find((each) => each.id === id);
    if (!message) throw new Error(GONE);
    const url = message.buttons.find((button) => button.label === label)?.url;
    const toBot = Object.values(this.stage.bots).some(({ username }) => url?.includes(`t.me/${username}`));
    if (url && !toBot) return leadsOutside(url);
    const reply = await person.press(message, label);
    if (reply.id.startsWith('alert-')) return { notice: reply.text };
    return url ? { place: reply.from } : {};
  }
}
