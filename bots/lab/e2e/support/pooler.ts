import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { query } from './database.js';
import { freePort } from './ports.js';

export const pgbouncer = [...(process.env.PATH ?? '').split(delimiter), '/usr/sbin']
  .map((folder) => join(folder, 'pgbouncer'))
  .find(existsSync);

/** A PgBouncer on loopback in front of a database, until the test ends. Returns the URL that leads through it. */
export async function startPooler(url: string, ...settings: string[]): Promise<string> {
  const { hostname, port, username, password } = new URL(url);
  const pooled = Object.assign(new URL(url), { port: await freePort() });
  const folder = mkdtempSync(join(tmpdir(), 'ofage-pooler-'));
  chmodSync(folder, 0o755);
  writeFileSync(join(folder, 'users'), `"${username}" "${password}"\n`);
  const lines = [
    '[databases]',
    `* = host=${hostname} port=${port}`,
    '[pgbouncer]',
    'listen_addr = 127.0.0.1',
    `listen_port = ${pooled.port}`,
    'unix_socket_dir =',
    'auth_type = plain',
    `auth_file = ${join(folder, 'users')}`,
    `admin_users = ${username}`,
    ...settings,
  ];
  writeFileSync(join(folder, 'pgbouncer.ini'), lines.join('\n'));
  // It refuses to run as root.
  const user = process.getuid?.() === 0 ? ['--user', 'nobody'] : [];
  const child = spawn(pgbouncer!, [...user, join(folder, 'pgbouncer.ini')], { stdio: 'ignore' });
  const exit = once(child, 'exit');
  onTestFinished(async () => {
    child.kill('SIGKILL');
    await exit;
    rmSync(folder, { recursive: true });
  });
  await vi.waitFor(() => query(pooled.href, 'SELECT 1'), 10_000);
  return pooled.href;
}
