import type { Party } from '../../protocol/txt-record.js';
import { servesHttp } from '../provider/routes.js';
import type { Settings } from '../runtime/settings/settings.js';

/** Whether a process that runs these sides opens its HTTP port. */
export function listens(settings: Settings, sides: ReadonlySet<Party>): boolean {
  const { PORT, PUBLIC_URL, TELEGRAM_WEBHOOK_URL } = settings;
  return (
    (PORT ?? PUBLIC_URL ?? TELEGRAM_WEBHOOK_URL) !== undefined ||
    (sides.has('provider') && servesHttp({ settings }, !sides.has('consumer')))
  );
}
