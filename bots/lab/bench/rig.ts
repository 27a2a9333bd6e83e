import { randomUUID } from 'node:crypto';
import { type Base, openConsumer, openProvider } from '../../app/sides.js';
import type { Call, Reply } from '../../chat/chat.js';
import { runAction, runCommand } from '../../chat/dispatch.js';
import { consumerBot } from '../../consumer/bot.js';
import type { Consumer } from '../../consumer/context.js';
import type { ConsumerPlatform } from '../../consumer/platform.js';
import { consumerServices, consumerTasks } from '../../consumer/service.js';
import { providerBot } from '../../provider/bot.js';
import type { Provider } from '../../provider/context.js';
import { sealFact } from '../../provider/records/record.js';
import { providerTasks } from '../../provider/service.js';
import type { Service } from '../../runtime/jobs/loop.js';
import { startWorker } from '../../runtime/jobs/worker.js';
import { createLog } from '../../runtime/log.js';
import { type Database, openDatabase } from '../../runtime/postgres/database.js';
import type { Environment } from '../../runtime/settings/env-file.js';
import { parseSettings } from '../../runtime/settings/settings.js';
import { inParallel } from './measure.js';

/** Flows under way at once. */
export const WIDTH = 32;
/** The limits still count every request. They are just out of reach. */
export const NO_RATE_LIMITS = { RATE_LIMIT_COMMUNITY: '1000000', RATE_LIMIT_CONSUMER: '1000000' };

const PLACE = { ref: 'discord:310000000000000001', name: 'Night Owls', locale: 'en-US', channel: '1' };

export function baseFrom(env: Environment): Base {
  return { settings: parseSettings(env), log: createLog('warn'), now: () => new Date() };
}

/** Gives each account a record, as a roster would. */
export async function enrollAll(provider: Provider, accounts: string[]): Promise<void> {
  const rows = accounts.map((account) => ({ account, personId: randomUUID(), id: randomUUID() }));
  const sealed = (id: string): string => sealFact(provider, id, { date: '1990-01-01', born: 'on' });
  await provider.db.person.createMany({ data: rows.map(({ personId }) => ({ id: personId })) });
  await provider.db.account.createMany({
    data: rows.map(({ account, personId }) => ({ id: account, personId, platform: 'discord' })),
  });
  await provider.db.evidence.createMany({
    data: rows.map((row) => ({ ...row, source: 'roster', sealed: sealed(row.id), createdAt: new Date() })),
  });
}

function actionIn({ buttons = [], text }: Reply): string {
  const [button] = buttons;
  if (!button || !('action' in button)) throw new Error(`Expected a button, but got "${text.key}".`);
  return button.action;
}

/** The real rules, jobs and database, with a platform that answers at once. All flows share one community. */
export class Rig {
  private readonly services: Service[] = [];
  private readonly waiting = new Map<string, (reply: Reply) => void>();
  private readonly granted = new Set<string>();
  private panel = '';
  private used = 0;

  static async start(env: Environment, people: number): Promise<Rig> {
    const base = baseFrom({ ...env, ...NO_RATE_LIMITS });
    const database = await openDatabase(base.settings, base.log);
    const provider = await openProvider(base, database);
    const rig = new Rig(database, provider, await openConsumer(base, database, provider));
    await enrollAll(
      provider,
      Array.from({ length: people }, (_, index) => Rig.account(index)),
    );
    await rig.open();
    return rig;
  }

  private static account(index: number): string {
    return `discord:${410_000_000_000_000 + index}000`;
  }

  private constructor(
    readonly database: Database,
    readonly provider: Provider,
    private readonly consumer: Consumer,
  ) {}

  private async open(): Promise<void> {
    const { consumer, provider, database } = this;
    const tell: ConsumerPlatform['tell'] = async ({ account }, reply) => {
      this.waiting.get(account)?.(reply);
      return true;
    };
    provider.info.discord = { userId: '1', applicationId: '1' };
    provider.messengers.discord = { tell };
    consumer.platforms.discord = {
      tell,
      changesPerMinute: Number.POSITIVE_INFINITY,
      look: async () => 'open',
      inspect: async () => undefined,
      rolesOf: async () => [],
      edit: async () => true,
      isScreened: () => true,
      sight: async () => ({ present: true, untouchable: false }),
      setRole: async (_door, account, _role, has) => !has || Boolean(this.granted.add(account)),
      kick: async () => false,
      unpost: async () => {},
      post: async (_to, reply) => {
        this.panel = actionIn(reply);
        return '1';
      },
    };
    const tasks = { ...providerTasks(provider), ...consumerTasks(consumer) };
    this.services.push(
      startWorker({
        url: database.url,
        connections: database.budget.jobs,
        tasks,
        log: consumer.log,
        locks: [],
      }),
      ...consumerServices(consumer),
    );
    const setUp = consumerBot(consumer).commands.find(({ name }) => name === 'gate setup');
    await runCommand(setUp, this.callBy('discord:1'), {
      role: { id: '2', name: '18+', aboveCaller: false },
      'min-age': 18,
    });
  }

  private callBy(account: string): Call {
    return { account, locale: 'en-US', place: PLACE, replyTo: 'x'.repeat(200), may: async () => true };
  }

  /** From the press of Verify my age until the member has the role and has been told. */
  async run(count: number): Promise<void> {
    const [consumer, provider] = [consumerBot(this.consumer), providerBot(this.provider)];
    await inParallel(count, WIDTH, async () => {
      const call = this.callBy(Rig.account(this.used++));
      const next = (): Promise<Reply> => new Promise((resolve) => this.waiting.set(call.account, resolve));
      const [card] = await Promise.all([next(), runAction(consumer, call, this.panel)]);
      await Promise.all([next(), runAction(provider, call, actionIn(card))]);
      this.waiting.delete(call.account);
      if (!this.granted.delete(call.account)) throw new Error('A flow ended without its grant.');
    });
  }

  async stop(): Promise<void> {
    await Promise.all(this.services.map((service) => service.stop()));
    await this.database.close();
  }
}
