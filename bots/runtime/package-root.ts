import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';

const twoUp = resolve(import.meta.dirname, '..', '..');

/** The folder that holds package.json. Compiled code sits one level deeper than its source, in dist/. */
export const packageRoot: string = existsSync(join(twoUp, 'package.json')) ? twoUp : resolve(twoUp, '..');

/** Whether this is the Docker image, whose operator may have no Node. The Dockerfile sets it. */
export const inImage: boolean = process.env.OFAGE_IMAGE === 'true';
