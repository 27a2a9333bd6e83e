import type { Place } from '../../chat/chat.js';
import { Stop } from '../../chat/dispatch.js';
import { say } from '../../chat/messages/say.js';
import type { Gate } from '../../runtime/generated/client.js';
import { type Consumer, platformFor } from '../context.js';
import { noticeFor, panelFor } from './describe.js';
import type { GateIn, Terms } from './terms.js';
import { gateChannel } from './troubles.js';

/** A role's gate has one panel, which always shows its terms. */

/** Edits the panel if it is in this channel, or else posts one and removes the other. Returns its id. */
export async function placePanel(
  consumer: Consumer,
  place: Place,
  gateId: string,
  terms: Terms,
  earlier?: Gate,
): Promise<string> {
  const platform = platformFor(consumer, place.ref);
  const [here, panel] = [{ ...place, forAdmin: true }, panelFor(gateId, terms)];
  if (
    earlier?.panel &&
    earlier.channel === place.channel &&
    (await platform.edit(here, earlier.panel, panel))
  )
    return earlier.panel;
  // First, since a rate limit makes the command run again.
  if (earlier?.panel && earlier.channel !== place.channel) {
    if ((await platform.look(here)) !== 'open') throw new Stop(say('cannotPost'));
    await platform.unpost({ ...here, channel: earlier.channel }, earlier.panel);
  }
  const id = await platform.post(here, panel);
  if (!id) throw new Stop(say('cannotPost'));
  return id;
}

/** False if the panel is gone. Editing needs no right to read the channel's history, as looking would. */
export async function refreshPanel(consumer: Consumer, gate: GateIn): Promise<boolean> {
  if (!gate.panel) return true;
  const panel = gate.enabled ? panelFor(gate.id, gate) : { text: say('panelClosed') };
  return platformFor(consumer, gate.community.ref).edit(gateChannel(gate), gate.panel, panel);
}

/** So does the notice of `/gate existing`. */
export async function refreshNotice(consumer: Consumer, gate: GateIn): Promise<void> {
  const { notice, noticeChannel: channel, moveInBy, community } = gate;
  if (notice && channel && moveInBy)
    await platformFor(consumer, community.ref).edit(
      { ...gateChannel(gate), channel },
      notice,
      noticeFor(gate, moveInBy),
    );
}
