import type { Community, Gate } from '../community.js';
import { MINUTE } from '../model/calendar.js';
import { GaveUp } from '../scene.js';
import type { Breach, Code } from '../violations.js';
import { mustBeIn } from './access.js';

/** `/gate status`, held against what is really so. */

export const saysWorking = (text: string): boolean =>
  /Everything is working|gate itself is working/.test(text);

function* checkGate(community: Community, gate: Gate, text: string): Generator<Breach> {
  const { scene, venue, hampered } = community;
  const dmsRefused =
    venue.platform === 'discord' && scene.now - (scene.dmsRefusedAt ?? scene.now) > 10 * MINUTE;
  const obstacle =
    community.obstacle(gate) ?? (dmsRefused ? "Discord refuses the provider's DMs" : undefined);
  if (obstacle && saysWorking(text))
    yield ['status_untrue', `The status says that all is well, and ${obstacle}`];
  const stuck = /Not working.*|Changes of access still waiting.*/.exec(text)?.[0];
  if (stuck && !obstacle && !hampered)
    yield ['status_untrue', `Nothing is in the way, and the status says: ${stuck}`];
  const members = [...community.members.values()];
  const admitted = Number(/Members admitted: (\d+)/.exec(text)?.[1]);
  const least = members.filter((each) => !each.blurred && mustBeIn(each, gate)).length;
  const most = members.filter(({ account }) => account.yeses.length > 0).length;
  if (!(admitted >= least && admitted <= most))
    yield [
      'status_untrue',
      `The status counts ${admitted} admitted, of at least ${least} and at most ${most}`,
    ];
  yield* venue.checkStatus(text, gate);
}

export async function checkStatus(community: Community): Promise<Breach[]> {
  const { scene, venue, gates, owesAlert, alerted } = community;
  const open = gates.filter((gate) => community.guards(gate));
  if (open.length === 0) return [];
  const reported = (code: Code): boolean => scene.hasReported(code, community.name);
  if (owesAlert && !alerted && !reported('fault_untold'))
    return [['fault_untold', `For over an hour ${owesAlert}, and no admin was told`]];
  // Waiting again for one that is known not to come would only hold up the world.
  if (reported('status_fails')) return [];
  community.asking = true;
  try {
    const { text: shown, files } = await scene.soon(() =>
      venue.room.admin.command('consumer', 'gate status', {}, venue.room),
    );
    // A long reply comes as a file.
    const text = files[0]?.data.toString() ?? shown;
    const parts = text.split(/(?=is for ages \d+ and over)/);
    return open.flatMap((gate): Breach[] => {
      const part = parts.find((each) => each.startsWith(`is for ages ${gate.terms.minAge} `));
      return part
        ? [...checkGate(community, gate, part)]
        : [['status_fails', `The status is: ${text.slice(0, 100)}`]];
    });
  } catch (error) {
    if (!(error instanceof GaveUp)) throw error;
    return [['status_fails', `The status does not come: ${error.message}`]];
  } finally {
    community.asking = false;
  }
}
