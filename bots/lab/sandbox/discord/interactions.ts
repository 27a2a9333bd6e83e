import { randomBytes } from 'node:crypto';
import { refuse } from './errors.js';
import { INTENT } from './gateway.js';
import { INTERACTION, interactionPayload, type Trigger } from './interaction-payload.js';
import { CALLBACK, type CallbackForm, type ModalForm } from './message-rules.js';
import { createMessage, type Draft, deleteMessage, editMessage } from './messages.js';
import type { Bot, Message, Modal, Reply, Upload } from './model.js';
import { MESSAGE_FLAG, messagePayload, type Payload } from './payloads.js';
import type { State } from './state.js';

const ACK_MS = 3000;
const TOKEN_MS = 15 * 60_000;

interface Interaction extends Trigger {
  readonly id: string;
  readonly startedAt: number;
  readonly resolve: (reply: Reply) => void;
  readonly reject: (error: Error) => void;
  acknowledged: boolean;
  /** What `@original` refers to. */
  original?: Message;
  readonly followUps: Set<Message>;
  timer?: NodeJS.Timeout;
}

/** Follows each interaction from the user's action until its token expires. */
export class Interactions {
  readonly ackLatencies: number[] = [];
  readonly #deferTimeoutMs: number;
  readonly #state: State;
  readonly #byToken = new Map<string, Interaction>();

  constructor(state: State, deferTimeoutMs: number) {
    this.#state = state;
    this.#deferTimeoutMs = deferTimeoutMs;
  }

  start(trigger: Trigger): Promise<Reply> {
    const { bot, channel, summary } = trigger;
    const { gateway } = this.#state;
    const guildId = channel.kind === 'dm' ? undefined : channel.guild.id;
    const id = this.#state.nextId();
    // Real tokens start like this, so a test of log redaction sees the real shape.
    const token = Buffer.from(`interaction:${id}:${randomBytes(24).toString('hex')}`).toString('base64url');
    const offline = `${bot.name} is not connected, so ${summary} went unanswered.`;
    this.#forgetExpired();

    return new Promise((resolve, reject) => {
      const payload = { ...interactionPayload(this.#state, trigger), id, token };
      const startedAt = performance.now();
      if (!gateway.dispatch(bot, guildId, 'INTERACTION_CREATE', payload, INTENT.none))
        throw new Error(offline);
      const timer = setTimeout(() => {
        this.#byToken.delete(token);
        const late = `${bot.name} did not acknowledge ${summary} within 3 s.`;
        reject(new Error(gateway.isConnected(bot, guildId) ? late : offline));
      }, ACK_MS);
      const progress = { acknowledged: false, followUps: new Set<Message>(), timer };
      this.#byToken.set(token, { ...trigger, ...progress, id, startedAt, resolve, reject });
    });
  }

  botOf(token: string): Bot | undefined {
    return this.#byToken.get(token)?.bot;
  }

  /** Returns the body that `with_response` asks for. */
  acknowledge(id: string, token: string, form: CallbackForm, uploads: Upload[]): Payload {
    const interaction = this.#byToken.get(token);
    if (interaction?.id !== id) return refuse('unknownInteraction');
    if (interaction.acknowledged) refuse('alreadyAcknowledged');
    // The timer alone would let a bot through that blocks the event loop it shares with the sandbox.
    const latency = performance.now() - interaction.startedAt;
    if (latency > ACK_MS) refuse('unknownInteraction');

    const reply = this.#respond(interaction, form, uploads);
    const message = reply.kind === 'message' ? reply : undefined;
    interaction.acknowledged = true;
    interaction.original = message;
    this.ackLatencies.push(latency);
    if (form.type === CALLBACK.deferReply || form.type === CALLBACK.deferUpdate) this.#defer(interaction);
    else settle(interaction, reply);

    return {
      interaction: {
        id,
        type: interaction.type,
        response_message_id: message?.id,
        response_message_loading: message?.loading,
        response_message_ephemeral: message && message.visibleTo !== undefined,
      },
      resource: { type: form.type, message: message && messagePayload(message) },
    };
  }

  followUp(appId: string, token: string, draft: Draft): Message {
    const interaction = this.#open(appId, token);
    // The first follow-up to a deferred reply fills it in, and cannot change who sees it.
    if (interaction.original?.loading && !interaction.original.deleted) {
      return this.edit(appId, token, '@original', draft);
    }
    const message = this.#post(interaction, draft);
    interaction.followUps.add(message);
    return settle(interaction, message);
  }

  find(appId: string, token: string, messageId: string): Message {
    const { original, followUps } = this.#open(appId, token);
    const message = messageId === '@original' ? original : this.#state.messages.get(messageId);
    const owned = message && !message.deleted && (message === original || followUps.has(message));
    return owned ? message : refuse('unknownMessage');
  }

  edit(appId: string, token: string, messageId: string, draft: Draft): Message {
    const message = editMessage(this.#state, this.find(appId, token, messageId), withUserPings(draft));
    return settle(this.#open(appId, token), message);
  }

  delete(appId: string, token: string, messageId: string): void {
    const message = this.find(appId, token, messageId);
    deleteMessage(this.#state, message);
    settle(this.#open(appId, token), message);
  }

  /** Invalidates every token, and fails whatever still waits for an answer. */
  expireAll(): void {
    for (const { timer, reject, bot, summary } of this.#byToken.values()) {
      if (timer) reject(new Error(`The interaction ended before ${bot.name} answered ${summary}.`));
      clearTimeout(timer);
    }
    this.#byToken.clear();
  }

  #respond(interaction: Interaction, form: CallbackForm, uploads: Upload[]): Reply {
    if (form.type === CALLBACK.modal) return openModal(interaction, form.data);
    const draft = { ...form.data, uploads };
    if (form.type === CALLBACK.reply) return this.#post(interaction, draft);
    if (form.type === CALLBACK.deferReply) return this.#post(interaction, draft, true);
    const source = interaction.source ?? refuse('invalidBody', 'this interaction has no message to update');
    return form.type === CALLBACK.update ? editMessage(this.#state, source, withUserPings(draft)) : source;
  }

  #post({ bot, channel, user }: Interaction, draft: Draft, loading = false): Message {
    const visibleTo = (draft.flags ?? 0) & MESSAGE_FLAG.ephemeral ? user : undefined;
    return createMessage(this.#state, { author: bot, channel, visibleTo, loading }, withUserPings(draft));
  }

  #defer(interaction: Interaction): void {
    const { bot, summary, original, resolve, reject } = interaction;
    clearTimeout(interaction.timer);
    interaction.timer = setTimeout(() => {
      // A deferred update owes nothing more, but a deferred reply is left "thinking".
      if (original && !original.loading) resolve(original);
      else reject(new Error(`${bot.name} deferred its reply to ${summary} and never sent it.`));
    }, this.#deferTimeoutMs);
  }

  #open(appId: string, token: string): Interaction {
    const interaction = this.#byToken.get(token);
    if (!interaction || isExpired(interaction)) return refuse('invalidWebhookToken');
    return interaction.acknowledged && interaction.bot.id === appId ? interaction : refuse('unknownWebhook');
  }

  /** The map is in order of age, so this stops at the first token that is still good. */
  #forgetExpired(): void {
    for (const [token, interaction] of this.#byToken) {
      if (!isExpired(interaction)) return;
      this.#byToken.delete(token);
    }
  }
}

function isExpired({ startedAt }: Interaction): boolean {
  return performance.now() - startedAt > TOKEN_MS;
}

function settle<T extends Reply>(interaction: Interaction, reply: T): T {
  clearTimeout(interaction.timer);
  interaction.timer = undefined;
  interaction.resolve(reply);
  return reply;
}

/** Unlike ordinary messages, interaction responses parse only user mentions by default. */
function withUserPings(draft: Draft): Draft {
  return { ...draft, allowed_mentions: draft.allowed_mentions ?? { parse: ['users'] } };
}

function openModal({ type, bot, user, channel, source }: Interaction, form: ModalForm): Modal {
  if (type === INTERACTION.modalSubmit) refuse('invalidBody', 'a modal cannot answer a modal');
  const inputs = form.components.map((input) => ({
    customId: input.custom_id,
    label: input.label,
    placeholder: input.placeholder,
    required: input.required,
    minLength: input.min_length,
    maxLength: input.max_length,
    container: input.container,
  }));
  return { kind: 'modal', bot, user, channel, source, customId: form.custom_id, title: form.title, inputs };
}
