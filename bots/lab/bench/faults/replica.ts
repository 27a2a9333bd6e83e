import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { packageRoot } from '../../../runtime/package-root.js';
import type { Environment } from '../../../runtime/settings/env-file.js';
import { type Side, until } from '../../sandbox/stage.js';

export const BIN = join(packageRoot, 'dist/bots/cli/main.js');
export const RECOVERY_TIMEOUT_MS = 90_000;
const STARTS = 3;
const STOP_TIMEOUT_MS = 60_000;

/** One `ofage start` process, and its successors. */
export class Replica {
  readonly name: string;
  /** Set while it is listening. */
  url: string | undefined;
  /** Everything that it has printed, in all its lives. */
  output = '';
  /** The exits that nobody asked for. */
  readonly crashes: string[] = [];
  private child: ChildProcess | undefined;
  private retired = false;

  constructor(
    readonly side: Side,
    readonly shard: number,
    readonly env: Environment,
  ) {
    this.name = `${side} ${shard}`;
  }

  /** Like a supervisor, it tries again after a crash, so that the run can go on to report it. */
  async ensureRunning(): Promise<void> {
    for (let starts = 0; starts < STARTS && !this.url && !this.retired; starts += 1) {
      if (!this.child) this.launch();
      await until(`${this.name} to start`, () => this.url ?? !this.child, RECOVERY_TIMEOUT_MS);
    }
    if (!this.url) throw new Error(`${this.name} does not start. ${this.crashes.at(-1) ?? ''}`);
  }

  /** Resolves with the exit code, which is null if it had to be killed. */
  async stop(signal: 'SIGKILL' | 'SIGTERM'): Promise<number | null> {
    const { child } = this;
    if (!child) return null;
    const timer = setTimeout(() => child.kill('SIGKILL'), STOP_TIMEOUT_MS);
    child.kill(signal);
    const [code] = await once(child, 'close');
    clearTimeout(timer);
    return code;
  }

  async retire(): Promise<void> {
    this.retired = true;
    await this.stop('SIGKILL');
  }

  /** The status of `/readyz`, or 0 if there is no answer. */
  async readiness(): Promise<number> {
    if (!this.url) return 0;
    try {
      const response = await fetch(`${this.url}/readyz`, { signal: AbortSignal.timeout(20_000) });
      await response.arrayBuffer();
      return response.status;
    } catch {
      return 0;
    }
  }

  private launch(): void {
    const { env } = this;
    const child = spawn(process.execPath, [BIN, 'start', '--role', this.side, '--json'], {
      env,
      cwd: env.DATA_DIR,
    });
    this.child = child;
    let results = '';
    child.stdout.on('data', (chunk) => {
      results += chunk;
      this.output += chunk;
      this.url = /"url":\s*"(http:\/\/127\.0\.0\.1:\d+)"/.exec(results)?.[1];
    });
    child.stderr.on('data', (chunk) => {
      this.output += chunk;
    });
    child.once('close', (code, signal) => {
      if (!child.killed) this.crashes.push(`It exited with ${code ?? signal}: ${this.output.slice(-300)}`);
      this.child = undefined;
      this.url = undefined;
    });
  }
}
