import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

/** Browser tests are skipped without it. */
export const executablePath =
  process.env.CHROMIUM_PATH ||
  (process.env.PATH ?? '')
    .split(delimiter)
    .flatMap((folder) => ['chromium', 'chromium-browser', 'google-chrome'].map((name) => join(folder, name)))
    .find(existsSync);
