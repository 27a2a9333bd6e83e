import { pause } from '../../../runtime/jobs/loop.js';
import type { Community, Member } from '../community.js';
import type { Step, Traits } from '../plan.js';
import { type DoneBy, kindOf } from '../steps.js';
import { tellStep } from '../story.js';
import * as admin from './admin.js';
import { cheat } from './cheating.js';
import { link, prove, voidFindings } from './proving.js';
import { askForMoreTime, enter, erase, forget, leave, share, verify, withdraw } from './verifying.js';

/** Plays one community's steps. Members act side by side, and an admin waits for them. */

type Deed = (member: Member, step: Step & { how: string }) => Promise<unknown> | unknown;

const onVenue: Deed = (member, step) => member.community.venue.perform(step, member);

const DEEDS: Record<Exclude<DoneBy<'member'>, 'rush'>, Deed> = {
  join: enter,
  leave,
  rejoin(member) {
    leave(member);
    return enter(member);
  },
  verify: (member, { gate = 0, how }) =>
    verify(member, member.community.gates[gate] ?? member.community.gate, how),
  async share(member, { how }) {
    await share(member);
    if (how.includes('back')) await withdraw(member);
  },
  prove: (member, { how }) => prove(member, how),
  link,
  voidRecord: (member, { how }) => voidFindings(member, how),
  withdraw,
  forget,
  erase,
  moreTime: askForMoreTime,
  cheat: (member, { how }) => cheat(member, how),
  flood: onVenue,
  writeAsChannel: onVenue,
};

const DUTIES: Record<
  DoneBy<'admin'>,
  (community: Community, step: Step & { how: string }) => Promise<void> | void
> = {
  revoke: (community, { who = '' }) => admin.revoke(community, community.member(who), true),
  lift: (community, { who = '' }) => admin.revoke(community, community.member(who), false),
  change: (community, { how }) => admin.change(community, how),
  close: admin.close,
  moveIn: admin.moveIn,
  hamper: (community, { how }) => admin.hamper(community, how),
  onboarding: ({ venue }) => venue.hamper('has Onboarding give the role'),
  mend: (community) => admin.mend(community),
};

/** Everyone opens their card, and then all of them share at once. */
async function rush(community: Community, how: string): Promise<void> {
  const door = community.plan.shape === 'requests' ? 'request' : 'walk';
  const traits: Traits = { age: 30, daysSinceBirthday: 200, way: 'roster: true', door };
  const crowd = Array.from({ length: Number.parseInt(how, 10) }, () =>
    community.member(`Visitor ${community.members.size + 1}`, traits),
  );
  const all = (deed: (member: Member) => Promise<unknown>): Promise<unknown> =>
    Promise.all(crowd.map((member) => member.act(async () => void (await deed(member)))));
  await all((member) => (how.includes('silent') ? enter(member) : verify(member, community.gate, 'stops')));
  if (how.includes('share')) await all(share);
}

function moderate(member: Member, step: Step): void {
  member.touch();
  member.community.venue.perform(step, member);
}

function ambush(member: Member, step: Step): void {
  const end = member.community.scene.weather.add(({ side, changes }) => {
    if (side !== 'consumer' || changes !== member.person.account) return;
    end();
    member.community.scene.note(`${member.community.name}: ${tellStep(step)}`);
    moderate(member, step);
    return undefined;
  });
}

export async function playSteps(community: Community, steps: Step[]): Promise<void> {
  const busy: Promise<unknown>[] = [];
  for (const given of steps) {
    const step = { how: '', ...given };
    const { does, who = '' } = step;
    const { by } = kindOf(does);
    const note = (): void => community.scene.note(`${community.name}: ${tellStep(step)}`);
    if (by === 'admin') {
      await Promise.all(busy);
      note();
      await DUTIES[does as DoneBy<'admin'>](community, step);
    } else if (does === 'rush') {
      note();
      busy.push(rush(community, step.how));
    } else {
      const member = community.member(who);
      const deed = by === 'member' ? DEEDS[does as keyof typeof DEEDS] : moderate;
      if (step.ambush) ambush(member, step);
      else
        busy.push(
          member.act(async () => {
            note();
            await deed(member, step);
          }),
        );
    }
    await pause(community.scene.dice.pick([0, 0, 10, 60]));
  }
  await Promise.all(busy);
  // Some come back to a card that they left open, whatever has happened since.
  const stopped = new Set(steps.filter(({ how }) => how === 'stops at the card').map(({ who = '' }) => who));
  const returning = [...stopped].filter(() => community.scene.dice.chance(60));
  if (returning.length > 0)
    await playSteps(
      community,
      returning.map((who) => ({ does: 'share', who, how: 'and leaves it at that' })),
    );
}
