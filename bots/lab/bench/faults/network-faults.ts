import { pause } from '../../../runtime/jobs/loop.js';
import type { Platform, Rule } from '../../simulation/weather.js';
import { type Fault, type FaultKind, type Storm, untilBitten } from './storm.js';

/** Faults between the processes and the world. Any of them can overlap any other fault. */

async function lasting({ fleet, dice, fired }: Storm, kind: FaultKind, platform: Platform): Promise<void> {
  const before = fired[kind];
  const passerBy = fleet.world[platform].addPerson('Passer-by');
  await pause(dice.between(1500, 3000));
  await untilBitten(
    () => fired[kind] > before,
    () => passerBy.command(dice.pick(['consumer', 'provider']), 'privacy'),
  );
}

function failing(platform: Platform, family: '429' | '5xx' | 'False5xx'): Fault {
  const kind = `${platform}${family}` as const;
  return (storm) => {
    const dice = storm.dice.fork('calls');
    const percent = dice.pick([50, 75, 100]);
    const rule: Rule = (call) => {
      if (call.platform !== platform || !dice.chance(percent)) return undefined;
      storm.fired[kind] += 1;
      const status = family === '429' ? 429 : dice.pick([500, 502, 503]);
      return { status, retryAfter: dice.between(1, 3), afterWorking: family === 'False5xx' };
    };
    return storm.weather.during(rule, () => lasting(storm, kind, platform));
  };
}

function duplicating(platform: Platform): Fault {
  const kind = `${platform}Duplicate` as const;
  return async (storm) => {
    const { sandbox } = storm.fleet.world[platform];
    sandbox.duplicateEvents = () => ++storm.fired[kind] > 0;
    await lasting(storm, kind, platform);
    sandbox.duplicateEvents = false;
  };
}

function dropping(resumable: boolean): Fault {
  return async ({ fleet, fired }) => {
    const { sandbox, bots } = fleet.world.discord;
    const connections = (): number =>
      fleet.replicas.filter(({ side, shard }) => sandbox.isConnected(bots[side], fleet.guilds[shard]?.guild))
        .length;
    await untilBitten(() => connections() > 0);
    fired[resumable ? 'gatewayDropped' : 'gatewaySessionLost'] += connections();
    sandbox.dropGateway({ resumable });
  };
}

async function cutOffProvider({ fleet, dice, fired }: Storm): Promise<void> {
  const balancer = fleet.balancers.provider;
  const before = balancer.dropped;
  balancer.setCut(true);
  await pause(dice.between(1500, 3000));
  await untilBitten(() => balancer.dropped > before);
  balancer.setCut(false);
  fired.providerUnreachable += balancer.dropped - before;
}

export const NETWORK_FAULTS: Fault[] = [
  failing('discord', '429'),
  failing('discord', '5xx'),
  failing('telegram', '429'),
  failing('telegram', '5xx'),
  failing('discord', 'False5xx'),
  failing('telegram', 'False5xx'),
  duplicating('discord'),
  duplicating('telegram'),
  dropping(true),
  dropping(false),
  cutOffProvider,
];
