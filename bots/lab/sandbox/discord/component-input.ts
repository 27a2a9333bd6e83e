import { INTERACTION, type Trigger } from './interaction-payload.js';
import { canSee } from './messages.js';
import type { Reply, User } from './model.js';

/** One text for a modal's first input, or several keyed by label or custom id. */
export type ModalValues = string | Record<string, string>;

export function pressButton(user: User, message: Reply, label: string): Trigger {
  if (message.kind !== 'message') throw new Error(`"${message.title}" is a modal, with no button to press.`);
  const { author: bot, channel, buttons, content } = message;
  if (!canSee(user, message)) throw new Error(`${user.name} cannot see the message "${content}".`);
  const button = buttons.find((candidate) => candidate.label === label);
  if (!button || bot.kind !== 'bot') {
    const labels = buttons.map((other) => `"${other.label}"`).join(', ') || 'none';
    throw new Error(`The message "${content}" has no button "${label}". It has: ${labels}.`);
  }
  if (button.disabled) throw new Error(`The button "${label}" is disabled.`);
  if (button.url) throw new Error(`The button "${label}" is a link, which sends no interaction.`);
  const data = { component_type: 2, custom_id: button.customId };
  const summary = `the button "${label}"`;
  return { type: INTERACTION.component, user, bot, channel, data, source: message, summary };
}

export function fillModal(user: User, modal: Reply, values: ModalValues): Trigger {
  if (modal.kind !== 'modal') throw new Error(`Expected a modal, but got the message "${modal.content}".`);
  const { bot, channel, source, title, inputs } = modal;
  if (modal.user !== user) throw new Error(`The modal "${title}" was not shown to ${user.name}.`);
  const components = inputs.map(({ customId, label, required, minLength, maxLength, container }, index) => {
    const given = typeof values === 'string' ? [values][index] : (values[label] ?? values[customId]);
    const value = given ?? '';
    const { length } = [...value];
    if (length === 0 ? required : length < minLength || length > maxLength) {
      throw new Error(
        `"${label}" takes ${Math.max(minLength, 1)} to ${maxLength} characters, not ${length}.`,
      );
    }
    const id = 2 * index + 1;
    const input = { type: 4, id: id + 1, custom_id: customId, value };
    return container === 'row' ? { type: 1, id, components: [input] } : { type: 18, id, component: input };
  });
  const data = { custom_id: modal.customId, components };
  return { type: INTERACTION.modalSubmit, user, bot, channel, data, source, summary: `the modal "${title}"` };
}
