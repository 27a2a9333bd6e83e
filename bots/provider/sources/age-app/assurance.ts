import { withdrawUntrue } from '../../consent/withdrawals.js';
import type { Provider } from '../../context.js';
import { lockRecord } from '../../records/record.js';

const AT_ONCE = 500;

/** Once the operator counts apps as `reviewed`, so do stored bounds, and `verified` answers lose their basis. */
export async function lowerAssurance(provider: Provider): Promise<void> {
  const { db, settings } = provider;
  if (settings.AGE_APP_ASSURANCE !== 'reviewed') return;
  const where = { source: 'age-app', assurance: 'verified' };
  const select = { id: true, person: { select: { accounts: true } } };
  for (;;) {
    const found = await db.evidence.findMany({ where, select, take: AT_ONCE });
    if (found.length === 0) return;
    for (const { id, person } of found) {
      const account = person.accounts[0]?.id ?? '';
      await db.$transaction(async (tx) => {
        await lockRecord(provider, tx, account);
        await tx.evidence.updateMany({ where: { id }, data: { assurance: 'reviewed' } });
        await withdrawUntrue(provider, tx, account);
      });
    }
  }
}
