import { DAY, MINUTE, SECOND } from '../model/calendar.js';
import { ROLE, UNVERIFIED } from './room.js';
import { Broken, type World } from './world.js';

/** How things must stand once the faults have stopped. These look at the room, and not at the seat. */

const text = JSON.stringify;

function demand(holds: boolean, code: string, { room }: World): void {
  const { present, requesting, sanction, word, roles } = room;
  if (!holds) throw new Broken(code, text({ present, requesting, sanction, word, roles: [...roles] }));
}

function checkServer(world: World): void {
  const { room, driver, admitted } = world;
  if (!room.present) return;
  const entitled = admitted && driver.on && !room.screening && !world.takenByHand && !world.excused;
  if (entitled) demand(room.roles.has(ROLE), 'adult_kept_out', world);
  if (entitled && driver.terms.removeRole && world.quarantined !== null)
    demand(room.roles.has(UNVERIFIED) === world.quarantined, 'wrong_role_left', world);
  if (!driver.admission && (driver.on || driver.revoked))
    demand(!room.roles.has(ROLE), 'access_without_yes', world);
}

function checkChat(world: World): void {
  const { room, driver, admitted } = world;
  const { sanction, word } = room;
  const { met } = world;
  if (met.has('callAfterErasure')) return;
  // What they lifted looks like what our call may have wiped, so it is put back. No moderator's ends in months.
  const putBack = met.has('liftLostInRace') && !word && (sanction?.until ?? 0) * SECOND < room.now + DAY;
  const theirsAlone = text(sanction) === text(word) || putBack;
  if (word?.is === 'banned')
    demand(theirsAlone || (driver.revoked && sanction?.is === 'banned'), 'moderator_undone', world);
  else if (word) demand(theirsAlone || !room.canWrite, 'moderator_undone', world);
  if (admitted || (!driver.on && !driver.revoked))
    demand(theirsAlone, word ? 'moderator_undone' : 'muted_for_ever', world);
  if (admitted && driver.on && !world.excused) demand(!room.requesting, 'adult_kept_out', world);
  if (!room.present || room.admin || driver.admission || world.excused || !driver.on) return;
  demand(!driver.revoked, 'access_without_yes', world);
  if (room.kind === 'supergroup') demand(!room.canWrite, 'access_without_yes', world);
}

export function restAndCheck(world: World, ms: number): void {
  const { room, driver } = world;
  driver.fault = null;
  driver.resume();
  for (const length of [3 * MINUTE, ms]) {
    world.rest(length);
    // After a lost update, writing is our only sign that a mute is gone.
    if (world.everLost && room.kind === 'supergroup' && room.present && room.canWrite)
      room.write(world.timeIsUp);
  }
  world.rest(3 * MINUTE);
  (room.kind === 'server' ? checkServer : checkChat)(world);
  if (driver.on && driver.admission)
    demand(
      driver.admission.until > room.now || room.now < (driver.reopenedAt ?? 0) + 7 * DAY,
      'outlasts_basis',
      world,
    );
  const timed =
    driver.terms.deadlineMinutes !== null &&
    driver.on &&
    !world.excused &&
    !world.timeIsUp &&
    !world.askedFor;
  // A day, the week's extension, and a day for an admission to have ended in.
  const staying =
    room.present &&
    !room.admin &&
    !driver.admission &&
    !room.screening &&
    !(room.kind === 'server' && world.ousted);
  if (timed && ms > 9 * DAY) demand(!staying, 'never_removed', world);
  world.lost = false;
}
