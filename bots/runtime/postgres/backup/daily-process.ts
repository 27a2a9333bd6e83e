import { constants, setPriority } from 'node:os';
import { describeError } from '../../log.js';
import { backUpIfDue, type Order } from './daily.js';

// Exiting removes the draft, which dying of a signal would not.
for (const event of ['SIGINT', 'SIGTERM', 'SIGHUP', 'disconnect']) process.once(event, () => process.exit());
if (!process.connected) process.exit();
try {
  setPriority(constants.priority.PRIORITY_BELOW_NORMAL);
} catch {
  // It already runs lower, or a sandbox forbids the call.
}
process.once('message', async (order: Order) => {
  const reply = await backUpIfDue(order).catch((error) => ({ failure: describeError(error) }));
  process.send?.(reply, () => process.exit());
});
