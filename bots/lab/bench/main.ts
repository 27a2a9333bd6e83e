import { cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { connect } from '../../runtime/postgres/connect.js';
import { startEmbedded } from '../../runtime/postgres/embedded.js';
import { whole } from '../../runtime/settings/types.js';
import { World } from '../sandbox/world.js';
import { benchBacklog } from './backlog.js';
import { benchChat } from './chat.js';
import { benchFlows, benchGrowth, type NewDatabase } from './flows.js';
import { benchIdle } from './idle.js';
import { benchMoveIn } from './move-in.js';
import { benchRush } from './rush.js';
import { benchStreaming } from './streaming.js';
import { benchVerify } from './verify.js';
import { benchYivi } from './yivi.js';
import { benchZk } from './zk.js';

// docs/performance.md gives the method and the targets.

const { values } = parseArgs({
  options: {
    json: { type: 'boolean' },
    only: { type: 'string', multiple: true },
    delay: { type: 'string', default: '0' },
  },
});
const delay = whole(0, 2000).parse(values.delay);
const world = await World.create();
// With no delay, this is the platform that every release was measured on.
world.discord.sandbox.limitsOpeningDms = false;
world.telegram.sandbox.loseNothing();
const postgres = await startEmbedded(world.env.DATA_DIR ?? '');

let databases = 0;
const newDatabase: NewDatabase = async () => {
  const name = `bench_${databases++}`;
  const client = await connect(postgres.url);
  await client.query(`CREATE DATABASE ${name}`).finally(() => client.end());
  return { ...world.env, DATABASE_URL: new URL(name, postgres.url).href };
};

const parts: Record<string, () => Promise<Record<string, number>>> = {
  verify: benchVerify,
  flows: () => benchFlows(newDatabase),
  idle: async () => benchIdle(world, await newDatabase()),
  chat: async () => benchChat(world, await newDatabase(), delay),
  backlog: async () => benchBacklog(world, await newDatabase(), delay),
  rush: async () => benchRush(world, await newDatabase()),
  moveIn: () => benchMoveIn(world, newDatabase),
  growth: () => benchGrowth(newDatabase),
  streaming: () => benchStreaming(newDatabase),
  zk: benchZk,
  yivi: async () => benchYivi(await newDatabase()),
};

try {
  const figures: Record<string, number> = {};
  console.error(`Node ${process.version}, ${cpus().length} cores of ${cpus()[0]?.model}`);
  for (const [name, measure] of Object.entries(parts)) {
    if (values.only && !values.only.includes(name)) continue;
    console.error(`Measuring ${name}…`);
    world.latency = [0, 0];
    for (const [key, value] of Object.entries(await measure()))
      figures[key] = Number(value.toFixed(value < 10 ? 3 : 1));
  }
  if (values.json) console.log(JSON.stringify(figures));
  else console.table(figures);
} finally {
  await postgres.stop();
  await world.close();
}
