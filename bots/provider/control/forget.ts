import type { Call, Reply } from '../../chat/chat.js';
import { paragraphs, say } from '../../chat/messages/say.js';
import { backupWords } from '../../chat/messages/words.js';
import type { Provider } from '../context.js';
import { eraseRecord, removeEvidence } from '../records/change.js';
import { formerAccount, MARKER_DAYS, mark } from '../records/markers.js';
import { accountsOf, lockAccount } from '../records/record.js';

export function explainForget({ settings }: Provider): Reply {
  return {
    text: paragraphs(
      say('forgetIntro'),
      say('forgetRemains', { days: { count: MARKER_DAYS, unit: 'day' } }),
      say('forgetNumbers'),
      say('forgetChild'),
      backupWords(settings.BACKUP_KEEP),
    ),
    buttons: [
      { label: say('forgetButton'), action: 'forget', style: 'danger' },
      { label: say('cancelButton'), action: 'cancel' },
    ],
  };
}

export async function forget(provider: Provider, { account }: Call): Promise<Reply> {
  await provider.db.$transaction(async (tx) => {
    const record = await lockAccount(provider, tx, account);
    await eraseRecord(provider, tx, record, account);
    await removeEvidence(provider, tx, { account: formerAccount(provider, account) });
    for (const each of accountsOf(record, account)) {
      await mark(provider, tx, 'erased', each);
      if (record) await mark(provider, tx, 'past', each);
    }
  });
  provider.events.emit('inbox');
  return { text: say('forgotten'), replace: true };
}
