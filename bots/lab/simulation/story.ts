import type { Plan, Step, Terms, Traits } from './plan.js';
import { kindOf } from './steps.js';

/** A plan in words. */

function tellGate(
  { minAge, assurance, days, deadline, discreet, removeRole }: Terms,
  roles: boolean,
): string {
  const extras = [
    deadline > 0 && `${deadline} minutes`,
    discreet && 'discreet',
    roles && removeRole && 'remove-role',
  ];
  return [`${minAge}+`, assurance, `${days} days`, ...extras].filter(Boolean).join(', ');
}

function tellMember(name: string, { age, daysSinceBirthday, way, door, ...rare }: Traits): string {
  const traits = [`door: ${door}`, `source: ${way}`, ...Object.keys(rare)];
  return `${name} is ${age} and ${daysSinceBirthday} days (${traits.join(', ')}).`;
}

export function tellStep({ does, who = '', how = '', gate, ambush }: Step): string {
  const words = kindOf(does).words.replace('{who}', who).replace('{how}', how);
  return `${words}${gate ? `, at gate ${gate + 1}` : ''}${ambush ? ', just before our next change to them' : ''}.`;
}

export function tell({ apart, memberEvents, communities, steps }: Plan): string[] {
  const several = Object.keys(communities).length > 1;
  return [
    `${apart ? 'Two operators run' : 'One operator runs'} the bots${memberEvents ? '' : ', without member events'}.`,
    ...Object.entries(communities).flatMap(([name, { platform, shape, gates, members }]) => [
      `${name} (${shape}): ${gates.map((terms) => tellGate(terms, platform === 'discord')).join('; ')}.`,
      ...Object.entries(members).map((member) => tellMember(...member)),
    ]),
    ...steps.map(
      (step, index) => `${index + 1}. ${several && step.in ? `${step.in}: ` : ''}${tellStep(step)}`,
    ),
  ];
}
