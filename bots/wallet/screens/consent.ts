import type { Question, Slot } from '../questions.js';
import type { Session } from '../session.js';
import { t } from '../texts/index.js';
import { choice, facts, h, plain, warning } from '../view/dom.js';
import { button, form, show } from '../view/screen.js';
import { deliver } from './deliver.js';

/** Who asks, a picker for each credential asked for, and exactly what would go. */

export function consentScreen(session: Session, { request, slots, answer }: Question): void {
  const { verifierName, audience, purpose, callbackUrl } = request;
  // What is optional starts out as left out.
  const picks = slots.map(({ required }): number => (required ? 0 : -1));
  const disclosure = h('section');

  function showDisclosure(): void {
    const picked = slots.flatMap(({ options }, slot) => options[picks[slot] ?? -1] ?? []);
    disclosure.replaceChildren(h('h2', {}, t('willSend')), ...picked.map((option) => facts(option.facts)));
    if (picked.length === 0) disclosure.replaceChildren();
  }

  function picker({ title, terms, required, options, missing }: Slot, slot: number): Node {
    function radio(index: number, label: string): Node {
      const onchange = (): void => {
        picks[slot] = index;
        showDisclosure();
      };
      return choice(
        h('input', { type: 'radio', name: `slot${slot}`, checked: picks[slot] === index, onchange }),
        label,
      );
    }
    return h(
      'fieldset',
      {},
      h('legend', {}, title, terms !== '' && h('small', {}, plain(terms))),
      ...options.map(({ summary }, index) => radio(index, summary)),
      !required && radio(-1, t('leaveOut')),
      required && options.length === 0 && warning(t(missing)),
    );
  }

  const share = async (): Promise<void> => deliver(session, await answer([...picks]), callbackUrl);
  const possible = slots.every(({ required, options }) => !required || options.length > 0);
  showDisclosure();
  show(
    t('request'),
    possible && warning(t('ownRequest')),
    facts([
      [t('asker'), verifierName || undefined],
      [t('purpose'), purpose || undefined],
      [t('audience'), audience],
      // As parsed, so that a look-alike host shows its real name.
      [t('goesTo'), callbackUrl ? new URL(callbackUrl).href : t('byHand')],
    ]),
    ...slots.map(picker),
    possible && disclosure,
    possible && form('share', share),
    button('decline', session.home, 'back'),
  );
}
