import { PrismaPg } from '@prisma/adapter-pg';
import { expect, onTestFinished, test, vi } from 'vitest';
import { createDatabase } from '../../lab/e2e/support/database.js';
import { createLog } from '../log.js';
import { parseSettings } from '../settings/settings.js';
import { openDatabase } from './database.js';

test('an insert that Prisma splits is sent one part at a time', async () => {
  onTestFinished(() => void vi.restoreAllMocks());
  const warnings = vi.spyOn(process, 'emitWarning');
  // Otherwise it takes tens of thousands of rows.
  const { connect } = PrismaPg.prototype;
  vi.spyOn(PrismaPg.prototype, 'connect').mockImplementation(async function (this: PrismaPg) {
    const adapter = await connect.call(this);
    const info = { ...adapter.getConnectionInfo(), maxBindValues: 10 };
    return Object.assign(adapter, { getConnectionInfo: () => info });
  });
  const settings = parseSettings({ DATABASE_URL: await createDatabase() });
  const { prisma, close } = await openDatabase(settings, createLog('silent'));
  onTestFinished(close);
  const data = Array.from({ length: 20 }, (_, index) => ({ name: String(index), at: new Date(0) }));
  expect(await prisma.pulse.createMany({ data })).toEqual({ count: 20 });
  expect(warnings).not.toHaveBeenCalled();
});
