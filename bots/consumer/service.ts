import type { Hono } from 'hono';
import { MINUTE } from '../../protocol/time.js';
import { addCallbackRoute } from '../exchange/presenting.js';
import type { Tasks } from '../runtime/jobs/jobs.js';
import { loop, type Service } from '../runtime/jobs/loop.js';
import { postEntry, postLog } from './audit/log-channel.js';
import { unwrite } from './channel-writers.js';
import { watchRestores } from './checks/bases.js';
import { attendFormer } from './checks/former.js';
import { readInbox } from './checks/inbox.js';
import { submitQueued } from './checks/queue.js';
import type { Consumer } from './context.js';
import { CALLBACK_PATH } from './credentials/challenges.js';
import { take } from './credentials/present.js';
import { recheckCredentials } from './credentials/recheck.js';
import { recheckGate } from './gates/faults.js';
import { alertAdmins } from './gates/troubles.js';
import { resumeDeadlines, watchGates } from './gates/watch.js';
import { prune } from './prune.js';
import { runNow, workOff } from './seats/backlog.js';
import { countPage } from './seats/census.js';
import { attendPrompts } from './seats/prompts.js';
import { listHolders } from './seats/unchecked.js';
import { sweeping } from './sweep.js';

export function consumerTasks(consumer: Consumer): Tasks {
  return {
    'consumer.queue': (id) => submitQueued(consumer, id),
    'consumer.resume': (id) => resumeDeadlines(consumer, id),
    'consumer.reconcile': (ids) => runNow(consumer, ids),
    'consumer.backlog': (id) => workOff(consumer, id),
    'consumer.census': (id) => countPage(consumer, id),
    'consumer.holders': (id) => listHolders(consumer, id),
    'consumer.prompt': (id) => attendPrompts(consumer, id, 'ask'),
    'consumer.tidy': (id) => attendPrompts(consumer, id, 'tidy'),
    'consumer.log': (id) => postLog(consumer, id),
    'consumer.recheck': (id) => recheckGate(consumer, id),
    'consumer.alert': (id) => alertAdmins(consumer, id),
    'consumer.unwrite': (ids) => unwrite(consumer, ids),
    // Only earlier releases queue these.
    'consumer.submit': async (id) =>
      void (await consumer.db.sentRequest.updateMany({ where: { id }, data: { retryAt: consumer.now() } })),
    'consumer.report': (id) => postEntry(consumer, id),
  };
}

/** What the consumer does unprompted. */
export function consumerServices(consumer: Consumer): Service[] {
  const { log } = consumer;
  return [
    watchGates(consumer),
    sweeping(consumer),
    loop({ name: 'pruning', interval: consumer.settings.PRUNE_EVERY_MINUTES * MINUTE, log }, () =>
      prune(consumer),
    ),
    loop(
      { name: 'checking credentials', interval: consumer.settings.STATUS_CHECK_MINUTES * MINUTE, log },
      (signal) => recheckCredentials(consumer, signal),
    ),
    ...[...consumer.providers.keys()].flatMap((domain) => [
      readInbox(consumer, domain),
      watchRestores(consumer, domain),
    ]),
    attendFormer(consumer),
  ];
}

export function addConsumerRoutes(routes: Hono, consumer: Consumer): void {
  addCallbackRoute(routes, CALLBACK_PATH, (text) => take(consumer, text));
}
