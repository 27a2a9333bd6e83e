import { MAX_ADMISSION_DAYS } from '../../../protocol/bound.js';
import { after, DAY, MINUTE } from '../../../protocol/time.js';
import { loop, type Service } from '../../runtime/jobs/loop.js';
import { changeCommunity } from '../audit/append.js';
import { type Consumer, type Tx, trustedProviders } from '../context.js';
import { raise } from '../gates/troubles.js';
import { endAdmissions, LAPSES } from '../seats/admissions.js';
import { readInbox } from './inbox.js';

/** Admissions that rest on an earlier setting: a provider that was trusted, or a name that this consumer had. */

/** Long enough to notice a typo in `TRUSTED_PROVIDERS`. */
const GRACE = 7 * DAY;
const ENDED_AT_ONCE = 1000;

async function endAll(
  consumer: Consumer,
  gate: { id: string; communityId: string },
  provider: string,
): Promise<void> {
  const batch = (): Promise<number> =>
    changeCommunity(consumer, gate.communityId, async (change) => {
      const seats = await change.tx.seat.findMany({
        where: { gateId: gate.id, provider },
        take: ENDED_AT_ONCE,
      });
      await endAdmissions(consumer, change, seats, { cause: 'untrusted', news: LAPSES.untrusted });
      return seats.length;
    });
  while ((await batch()) === ENDED_AT_ONCE);
}

/** Each gate that has admissions from a provider that is not among `trusted`. */
function restingOnOthers(
  db: Tx,
  trusted: string[],
): Promise<{ id: string; communityId: string; provider: string }[]> {
  return db.$queryRaw`
    SELECT g.id, g."communityId", p AS provider FROM consumer.gates g, unnest(g.providers) p
    WHERE p <> ALL (${trusted}::text[])
      AND EXISTS (SELECT FROM consumer.seats WHERE "gateId" = g.id AND provider = p)`;
}

/** What will end if only `trusted` count from now on. There is no `endsAt` until a start has noticed. Changes nothing. */
export async function foreseeDropped(
  db: Tx,
  trusted: string[],
): Promise<{ provider: string; count: number; endsAt?: Date }[]> {
  const dropped = new Set((await restingOnOthers(db, trusted)).map(({ provider }) => provider));
  return Promise.all(
    [...dropped].map(async (provider) => {
      const { since } = (await db.droppedProvider.findUnique({ where: { domain: provider } })) ?? {};
      return {
        provider,
        count: await db.seat.count({ where: { provider } }),
        endsAt: since && after(since, GRACE),
      };
    }),
  );
}

/** Warns of each dropped provider, and ends its admissions after the grace period. Returns those that still have any. */
export async function attendDropped(consumer: Consumer): Promise<string[]> {
  const { db, log } = consumer;
  const now = consumer.now();
  const gates = await restingOnOthers(db, trustedProviders(consumer));
  const dropped = [...new Set(gates.map(({ provider }) => provider))];
  await db.droppedProvider.deleteMany({ where: { domain: { notIn: dropped } } });
  await db.droppedProvider.createMany({
    data: dropped.map((domain) => ({ domain, since: now })),
    skipDuplicates: true,
  });
  for (const { domain: provider, since } of await db.droppedProvider.findMany()) {
    const endsAt = after(since, GRACE);
    log.warn(
      { provider, endsAt },
      'admissions rest on a provider that is not in TRUSTED_PROVIDERS, and will end unless it is put back',
    );
    for (const gate of gates.filter((each) => each.provider === provider)) {
      if (endsAt <= now) await endAll(consumer, gate, provider);
      else await raise(consumer, gate.communityId, 'providerDropped', gate.id);
    }
  }
  return dropped;
}

/** This consumer's names, for as long as an answer that was given to one could admit anybody. */
async function namesInUse({ db, domain, now }: Consumer): Promise<string[]> {
  await db.consumerName.upsert({
    where: { domain },
    create: { domain, usedAt: now() },
    update: { usedAt: now() },
  });
  await db.consumerName.deleteMany({
    where: { usedAt: { lt: after(now(), -(MAX_ADMISSION_DAYS + 2) * DAY) } },
  });
  return (await db.consumerName.findMany()).map((name) => name.domain);
}

/** Also reads the inboxes where their withdrawals arrive. */
export function attendFormer(consumer: Consumer): Service {
  const readers = new Map<string, Service>();
  const interval = consumer.settings.PRUNE_EVERY_MINUTES * MINUTE;
  const watching = loop(
    { name: 'looking after earlier admissions', interval, log: consumer.log },
    async () => {
      const names = await namesInUse(consumer);
      const unwanted = new Set(readers.keys());
      for (const provider of [...consumer.providers.keys(), ...(await attendDropped(consumer))]) {
        for (const name of names) {
          const key = `${provider} ${name}`;
          unwanted.delete(key);
          if (!readers.has(key) && !(name === consumer.domain && consumer.providers.has(provider)))
            readers.set(key, readInbox(consumer, provider, name));
        }
      }
      for (const key of unwanted) {
        await readers.get(key)?.stop();
        readers.delete(key);
      }
    },
  );
  return {
    isIdle: watching.isIdle,
    wake() {
      for (const each of [watching, ...readers.values()]) each.wake?.();
    },
    async stop() {
      await watching.stop();
      await Promise.all([...readers.values()].map((reader) => reader.stop()));
    },
  };
}
