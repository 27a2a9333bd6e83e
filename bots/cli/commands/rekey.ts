import type { Command } from 'commander';
import { DATA_KEY_SETTING, findSecret } from '../../runtime/secrets/secrets.js';
import { openVault } from '../../runtime/secrets/vault.js';
import { missingSetting } from '../../runtime/settings/settings.js';
import { baseFor, type Common, loadSettings, print, subcommand, withDatabase } from '../command.js';

async function run(options: Common): Promise<void> {
  const settings = loadSettings();
  const { rekey } = await import('../../runtime/secrets/rekey.js');
  const { noDatabase, readContents } = await import('../../runtime/postgres/installation.js');
  const resealed = await withDatabase(baseFor(settings), {}, async ({ prisma, url }) => {
    const { sides = [] } = (await readContents(url)) ?? {};
    if (sides.length === 0) throw noDatabase(settings);
    const counts: Record<string, number> = {};
    for (const side of sides) {
      const keys = findSecret(settings, DATA_KEY_SETTING[side]);
      if (keys)
        counts[side] = await rekey(
          prisma,
          side,
          await openVault(prisma[`${side}DataKey`], keys, DATA_KEY_SETTING[side]),
        );
    }
    return counts;
  });
  const done = Object.entries(resealed).map(
    ([side, count]) => `Values sealed again for the ${side}: ${count}.`,
  );
  if (done.length === 0)
    missingSetting('PROVIDER_DATA_KEY', 'Set it to the new key, a comma, and the old key.');
  print(
    options,
    { resealed },
    [...done, 'You can now take the old keys out of the settings. Older backups still need them.'].join('\n'),
  );
}

export function addRekey(program: Command): void {
  subcommand(
    program,
    'rekey',
    'encrypt all stored data with the first data key, and retire the others',
  ).action(run);
}
