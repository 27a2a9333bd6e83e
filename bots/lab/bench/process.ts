import { type ChildProcess, execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { packageRoot } from '../../runtime/package-root.js';
import type { Environment } from '../../runtime/settings/env-file.js';

const MAIN = join(packageRoot, 'dist/bots/cli/main.js');
const MEGABYTE = 1024;

/** `ofage start` in a process of its own, once it is ready. */
export async function startProcess(env: Environment): Promise<ChildProcess> {
  const child = spawn(process.execPath, [MAIN, 'start'], {
    env: { ...env, LOG_LEVEL: 'warn' },
    cwd: env.DATA_DIR,
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const [first] = await Promise.race([once(child.stdout, 'data'), once(child, 'exit')]);
  if (!String(first).includes('ready')) throw new Error('The bots did not start.');
  return child;
}

export async function stopProcess(child: ChildProcess): Promise<void> {
  if (child.exitCode === null && child.kill('SIGTERM')) await once(child, 'exit');
}

export function residentMb({ pid }: ChildProcess): number {
  return Number(execFileSync('ps', ['-o', 'rss=', '-p', String(pid)])) / MEGABYTE;
}

/** Runs a command with a heap too small to hold its data, and returns its peak memory. */
export async function peakMb(env: Environment, args: string[]): Promise<number> {
  const report =
    'data:text/javascript,process.on("exit", () => console.error(process.resourceUsage().maxRSS))';
  const flags = ['--max-old-space-size=64', '--import', report];
  const child = spawn(process.execPath, [...flags, MAIN, ...args], {
    env,
    cwd: env.DATA_DIR,
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  const [output, [code]] = await Promise.all([child.stderr.toArray(), once(child, 'exit')]);
  if (code !== 0) throw new Error(`ofage ${args.join(' ')} failed.`);
  return Number(output.join('')) / MEGABYTE;
}
