import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';

export const bin = fileURLToPath(new URL('../../../../dist/bots/cli/main.js', import.meta.url));

export interface RunOptions {
  /** The whole environment, apart from `PATH`. */
  env?: Record<string, string | undefined>;
  /** By default an empty folder that is removed afterwards, so that no real `.env` is read. */
  cwd?: string;
  input?: string;
}

export interface Run {
  /** Null if a signal ended the command. */
  code: number | null;
  stdout: string;
  stderr: string;
}

// Under the test timeout, so that a command that hangs is ended and shows what it printed.
const TIMEOUT_MS = 55_000;

/** Runs the built command under plain `node`. */
export async function ofage(args: string[], { env, cwd, input = '' }: RunOptions = {}): Promise<Run> {
  const folder = cwd ?? (await mkdtemp(join(tmpdir(), 'ofage-cli-')));
  try {
    const child = spawn(process.execPath, [bin, ...args], {
      cwd: folder,
      env: { PATH: process.env.PATH, ...env },
      timeout: TIMEOUT_MS,
    });
    // A command may exit without reading its input.
    child.stdin.on('error', () => {}).end(input);
    const [stdout, stderr, [code]] = await Promise.all([
      text(child.stdout),
      text(child.stderr),
      once(child, 'close'),
    ]);
    return { code, stdout, stderr };
  } finally {
    if (!cwd) await rm(folder, { recursive: true, force: true });
  }
}
