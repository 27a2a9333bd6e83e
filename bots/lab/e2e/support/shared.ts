import { readFileSync } from 'node:fs';
import { join } from 'node:path';

/** A folder of third-party specs and test vectors. Tests that need it are skipped when it is not set. */
export const sharedDir = process.env.OFAGE_SHARED_DIR;

export function readShared<T = unknown>(relativePath: string): T {
  if (!sharedDir) throw new Error(`Set OFAGE_SHARED_DIR to the folder that holds ${relativePath}.`);
  return JSON.parse(readFileSync(join(sharedDir, relativePath), 'utf8'));
}
