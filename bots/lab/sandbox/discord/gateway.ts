import { randomUUID } from 'node:crypto';
import type { WebSocket } from 'ws';
import { z } from 'zod';
import type { Latency } from '../latency.js';
import { DelayLine } from './delay-line.js';
import type { Bot, GuildView } from './model.js';
import { applicationPayload, guildCreatePayload, type Payload, userPayload } from './payloads.js';

export const INTENT = { none: 0, guilds: 1 << 0, members: 1 << 1, directMessages: 1 << 12 } as const;
/** Presences and message content, which no bot here has switched on. */
const OTHER_PRIVILEGED_INTENTS = (1 << 8) | (1 << 15);

const OP = {
  dispatch: 0,
  heartbeat: 1,
  identify: 2,
  presence: 3,
  resume: 6,
  invalidSession: 9,
  hello: 10,
  heartbeatAck: 11,
} as const;
const HEARTBEAT_MS = 41_250;
/** A client that has missed more events than this must identify afresh. */
const BACKLOG = 5000;

const identify = z.object({
  token: z.string(),
  intents: z.int().min(0),
  shard: z.tuple([z.int().min(0), z.int().min(1)]).default([0, 1]),
});
const resume = z.object({ token: z.string(), session_id: z.string(), seq: z.int().min(0) });
const clientFrame = z.discriminatedUnion('op', [
  z.object({ op: z.literal([OP.heartbeat, OP.presence]) }),
  z.object({ op: z.literal(OP.identify), d: identify }),
  z.object({ op: z.literal(OP.resume), d: resume }),
]);

interface Session {
  readonly id: string;
  readonly bot: Bot;
  readonly intents: number;
  readonly shard: readonly [index: number, count: number];
  readonly backlog: Map<number, string>;
  /** Events that have happened, and have not reached the socket yet. */
  readonly line: DelayLine;
  sequence: number;
  /** Unset while the session waits to be resumed. */
  socket: WebSocket | undefined;
}

interface Directory {
  readonly origin: string;
  readonly botsByToken: ReadonlyMap<string, Bot>;
  guildsOf(bot: Bot): Set<GuildView>;
}

export class Gateway {
  readonly url: string;
  duplicateEvents: boolean | (() => boolean) = false;
  /** How many events have been sent. */
  events = 0;
  readonly #state: Directory;
  readonly #latency: Latency;
  readonly #sessions = new Map<string, Session>();

  constructor(state: Directory, latency: Latency) {
    this.#latency = latency;
    this.#state = state;
    this.url = state.origin.replace('http', 'ws');
  }

  accept(socket: WebSocket): void {
    let session: Session | undefined;
    // Each `drained` under way listens.
    socket.setMaxListeners(0);
    socket.on('error', () => socket.terminate());
    socket.on('message', (data) => {
      const frame = decode(String(data));
      if (!frame) socket.close(4002, 'Malformed payload, or an opcode that the sandbox lacks');
      else if (frame.op === OP.heartbeat) socket.send(JSON.stringify({ op: OP.heartbeatAck }));
      else if (frame.op === OP.identify || frame.op === OP.resume) {
        if (session) socket.close(4005, 'Already authenticated');
        else if (frame.op === OP.identify) session = this.#identify(socket, frame.d);
        else session = this.#resume(socket, frame.d);
      }
    });
    socket.on('close', (code) => {
      if (session?.socket !== socket) return;
      session.socket = undefined;
      // Only a deliberate goodbye ends a session.
      if (code === 1000 || code === 1001) this.#end(session);
    });
    socket.send(JSON.stringify({ op: OP.hello, d: { heartbeat_interval: HEARTBEAT_MS } }));
  }

  /** Returns whether any session took the event, now or for a later resume. */
  dispatch(bot: Bot, guildId: string | undefined, event: string, data: Payload, intent: number): boolean {
    const sessions = this.#sessionsFor(bot, guildId).filter(({ intents }) => (intents & intent) === intent);
    for (const session of sessions) {
      this.#send(session, event, data);
      const twice =
        typeof this.duplicateEvents === 'function' ? this.duplicateEvents() : this.duplicateEvents;
      if (twice) this.#send(session, event, data);
    }
    return sessions.length > 0;
  }

  /** Whether every connected bot has read every event so far: a pong follows the frames before it. */
  async drained(): Promise<boolean> {
    const [sessions, before] = [[...this.#sessions.values()], this.events];
    if (sessions.some(({ line }) => !line.isEmpty)) return false;
    const pong = (socket: WebSocket): Promise<unknown> =>
      new Promise((resolve) => {
        const done = (): void => resolve(socket.off('pong', done).off('close', done));
        socket.on('pong', done).on('close', done).ping();
      });
    await Promise.all(sessions.map(({ socket }) => socket && pong(socket)));
    return this.events === before;
  }

  isConnected(bot: Bot, guildId?: string): boolean {
    return this.#sessionsFor(bot, guildId).some((session) => session.socket);
  }

  drop(resumable: boolean): void {
    for (const session of this.#sessions.values()) {
      session.socket?.close(4000, 'Unknown error');
      session.socket = undefined;
      if (!resumable) this.#end(session);
    }
  }

  /** Ends a bot's sessions for good. */
  expel(bot: Bot, code: number, reason: string): void {
    for (const session of this.#sessions.values()) {
      if (session.bot !== bot) continue;
      this.#end(session);
      session.socket?.close(code, reason);
    }
  }

  #end(session: Session): void {
    this.#sessions.delete(session.id);
    session.line.cut();
  }

  #send(session: Session, event: string, data: Payload): void {
    this.events += 1;
    // Written out now, so that it tells of how things were when it happened.
    const json = JSON.stringify(data);
    session.line.send(this.#latency.draw(), () => deliver(session, event, json));
  }

  #sessionsFor(bot: Bot, guildId: string | undefined): Session[] {
    return [...this.#sessions.values()].filter((session) => session.bot === bot && serves(session, guildId));
  }

  #identify(socket: WebSocket, { token, intents, shard }: z.infer<typeof identify>): Session | undefined {
    const bot = this.#state.botsByToken.get(token);
    if (!bot) return turnAway(socket, 4004, 'Authentication failed');
    if (shard[0] >= shard[1]) return turnAway(socket, 4010, 'Invalid shard');
    const disallowed = OTHER_PRIVILEGED_INTENTS | (bot.membersIntent ? 0 : INTENT.members);
    if (intents & disallowed) return turnAway(socket, 4014, 'Disallowed intent(s)');

    bot.loginsLeft -= 1;
    // A restarted bot will never resume what its earlier process left behind.
    for (const old of this.#sessions.values()) {
      if (old.bot === bot && old.shard[0] === shard[0] && !old.socket) this.#end(old);
    }
    const session: Session = {
      id: randomUUID(),
      bot,
      intents,
      shard,
      socket,
      backlog: new Map(),
      line: new DelayLine(),
      sequence: 0,
    };
    this.#sessions.set(session.id, session);
    const guilds = [...this.#state.guildsOf(bot)].filter((guild) => serves(session, guild.id));
    this.#send(session, 'READY', {
      v: 10,
      user: userPayload(bot),
      application: { id: bot.id, flags: applicationPayload(bot).flags },
      guilds: guilds.map(({ id }) => ({ id, unavailable: true })),
      session_id: session.id,
      resume_gateway_url: this.url,
      shard,
    });
    if (intents & INTENT.guilds) {
      for (const guild of guilds) this.#send(session, 'GUILD_CREATE', guildCreatePayload(guild, bot));
    }
    return session;
  }

  #resume(socket: WebSocket, { token, session_id, seq }: z.infer<typeof resume>): Session | undefined {
    const session = this.#sessions.get(session_id);
    if (session?.bot.token !== token || seq > session.sequence || session.sequence - seq > BACKLOG) {
      socket.send(JSON.stringify({ op: OP.invalidSession, d: false }));
      return undefined;
    }
    session.socket?.terminate();
    session.socket = socket;
    for (const [sequence, frame] of session.backlog) if (sequence > seq) socket.send(frame);
    this.#send(session, 'RESUMED', {});
    return session;
  }
}

function decode(text: string): z.infer<typeof clientFrame> | undefined {
  try {
    return clientFrame.parse(JSON.parse(text));
  } catch {
    return undefined;
  }
}

function turnAway(socket: WebSocket, code: number, reason: string): undefined {
  socket.close(code, reason);
}

/** Discord's sharding formula. Events outside a guild go to shard 0. */
function serves({ shard: [index, count] }: Session, guildId = '0'): boolean {
  return Number((BigInt(guildId) >> 22n) % BigInt(count)) === index;
}

function deliver(session: Session, event: string, json: string): void {
  session.sequence += 1;
  const frame = `{"op":${OP.dispatch},"t":"${event}","s":${session.sequence},"d":${json}}`;
  session.backlog.set(session.sequence, frame);
  session.backlog.delete(session.sequence - BACKLOG);
  session.socket?.send(frame);
}
