import { randomBytes } from 'node:crypto';
import { monitorEventLoopDelay } from 'node:perf_hooks';
import { LIMITS } from '../../../protocol/yivi/queue.js';
import { checkProof } from '../../provider/sources/yivi/check.js';
import type { Environment } from '../../runtime/settings/env-file.js';
import { prove } from '../sandbox/yivi/prove.js';
import { YiviScheme } from '../sandbox/yivi/scheme.js';
import { inParallel, median, percentile, timed } from './measure.js';
import { Rig } from './rig.js';

const ROUNDS = 5;
const FLOWS = 40;
const CHECKS = 30;
const ASKED = ['pbdf.pbdf.passport.over18'];

type Check = () => Promise<unknown>;

interface Turn {
  flowP95Ms: number;
  loopDelayP99Ms: number;
}

/** The proof is made beforehand, since making it would hold up this thread. */
function checkFor({ provider }: Rig, scheme: YiviScheme): Check {
  const nonce = randomBytes(16).toString('base64');
  const body = prove(scheme.issue({ born: '1990-01-01', at: new Date() }), ASKED, nonce);
  return () => checkProof(provider, body, { nonce, oneOf: [ASKED] });
}

async function oneByOne(count: number, work: () => Promise<unknown>): Promise<number[]> {
  const times: number[] = [];
  await inParallel(count, 1, async () => times.push(await timed(work)));
  return times;
}

async function otherMembers(rig: Rig): Promise<Turn> {
  const delay = monitorEventLoopDelay({ resolution: 1 });
  delay.enable();
  const times = await oneByOne(FLOWS, () => rig.run(1)).finally(() => delay.disable());
  return { flowP95Ms: percentile(times, 0.95), loopDelayP99Ms: delay.percentile(99) / 1e6 };
}

async function withQueueFull(check: Check, work: () => Promise<Turn>): Promise<Turn> {
  let working = true;
  const keepAsking = async (): Promise<void> => {
    while (working) await check();
  };
  const stop = (): void => {
    working = false;
  };
  const [turn] = await Promise.all([
    work().finally(stop),
    inParallel(LIMITS.queue, LIMITS.queue, keepAsking),
  ]);
  return turn;
}

async function measure(rig: Rig, check: Check): Promise<Record<string, number>> {
  // The first of each starts the worker, fetches the keys and warms the compiler, and is not counted.
  await check();
  await otherMembers(rig);
  const yiviCheckMs = median(await oneByOne(CHECKS, check));
  const turns: { quiet: Turn; busy: Turn }[] = [];
  for (let round = 0; round < ROUNDS; round += 1)
    turns.push({ quiet: await otherMembers(rig), busy: await withQueueFull(check, () => otherMembers(rig)) });
  return {
    yiviCheckMs,
    yiviNeighbourRatio: median(turns.map(({ quiet, busy }) => busy.flowP95Ms / quiet.flowP95Ms)),
    yiviQuietFlowP95Ms: median(turns.map(({ quiet }) => quiet.flowP95Ms)),
    yiviBusyFlowP95Ms: median(turns.map(({ busy }) => busy.flowP95Ms)),
    yiviQuietLoopDelayP99Ms: median(turns.map(({ quiet }) => quiet.loopDelayP99Ms)),
    yiviBusyLoopDelayP99Ms: median(turns.map(({ busy }) => busy.loopDelayP99Ms)),
  };
}

export async function benchYivi(env: Environment): Promise<Record<string, number>> {
  const scheme = await YiviScheme.start(env.DATA_DIR ?? '');
  try {
    const settings = { ...env, ...scheme.env, PUBLIC_URL: `https://${env.PROVIDER_DOMAIN}` };
    const rig = await Rig.start(settings, (2 * ROUNDS + 1) * FLOWS);
    return await measure(rig, checkFor(rig, scheme)).finally(() => rig.stop());
  } finally {
    await scheme.close();
  }
}
