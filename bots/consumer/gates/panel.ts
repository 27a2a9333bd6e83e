import type { Place, Reply } from '../../chat/chat.js';
import { Stop } from '../../chat/dispatch.js';
import { say } from '../../chat/messages/say.js';
import type { Gate } from '../../runtime/generated/client.js';
import { RetryLater } from '../../runtime/jobs/retry.js';
import { realBots } from '../checks/requests.js';
import { type Consumer, platformFor } from '../context.js';
import type { Channel, MessageState } from '../platform.js';
import { noticeFor, panelFor } from './describe.js';
import type { GateIn, Terms } from './terms.js';
import { gateChannel } from './troubles.js';

/** A role's gate has one panel, which always shows its terms. Discord allows few edits, so we look first. */

/** False if the message is gone. Where it cannot be read, it is edited blind. */
async function keepCurrent(consumer: Consumer, at: Channel, id: string, reply: Reply): Promise<boolean> {
  const platform = platformFor(consumer, at.ref);
  const state = await platform.compare?.(at, id, reply);
  return state === 'current' || (state !== 'gone' && platform.edit(at, id, reply));
}

/** Edits the panel if it is in this channel, or else posts one and removes the other. Returns its id. */
export async function placePanel(
  consumer: Consumer,
  place: Place,
  gateId: string,
  terms: Terms,
  earlier?: Gate,
): Promise<string> {
  const platform = platformFor(consumer, place.ref);
  const here = { ...place, forAdmin: true };
  const panel = panelFor(gateId, terms, await realBots(consumer, { ...terms, community: place }));
  if (earlier?.panel && earlier.channel === place.channel) {
    const { panel: id } = earlier;
    const kept = await keepCurrent(consumer, here, id, panel).catch(async (error) => {
      // The check that follows set-up makes the edit, if it can see that one is needed.
      if (error instanceof RetryLater && (await platform.compare?.(here, id, panel)) === 'outdated')
        return true;
      throw error;
    });
    if (kept) return id;
  } else if (earlier?.panel) {
    // First, since a rate limit makes the command run again.
    if ((await platform.look(here)) !== 'open') throw new Stop(say('cannotPost'));
    await platform.unpost({ ...here, channel: earlier.channel }, earlier.panel);
  }
  const id = await platform.post(here, panel);
  if (!id) throw new Stop(say('cannotPost'));
  return id;
}

async function panelOf(consumer: Consumer, gate: GateIn): Promise<Reply> {
  return gate.enabled
    ? panelFor(gate.id, gate, await realBots(consumer, gate))
    : { text: say('panelClosed') };
}

export async function lookAtPanel(consumer: Consumer, gate: GateIn): Promise<MessageState | undefined> {
  if (!gate.panel) return undefined;
  const panel = await panelOf(consumer, gate);
  return platformFor(consumer, gate.community.ref).compare?.(gateChannel(gate), gate.panel, panel);
}

export async function refreshPanel(consumer: Consumer, gate: GateIn): Promise<void> {
  if (gate.panel) await keepCurrent(consumer, gateChannel(gate), gate.panel, await panelOf(consumer, gate));
}

/** The notice of `/gate existing` shows the terms too. */
export async function refreshNotice(consumer: Consumer, gate: GateIn): Promise<void> {
  const { notice, noticeChannel: channel, moveInBy } = gate;
  if (!notice || !channel || !moveInBy) return;
  const reply = noticeFor(gate, moveInBy, await realBots(consumer, gate));
  await keepCurrent(consumer, { ...gateChannel(gate), channel }, notice, reply);
}
