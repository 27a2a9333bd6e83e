// What the `write-*.js` scripts share: a built checkout of a release, run in its own sandboxes on a new database.
import { execFile } from 'node:child_process';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { promisify } from 'node:util';

export async function openRelease(checkout, timeZone = 'UTC') {
  /** Takes each place that a module has had. */
  const load = (...paths) => import(paths.map((path) => resolve(checkout, 'dist', path)).find(existsSync));
  const { World } = await load('bots/lab/sandbox/world.js', 'bots/sandbox/world.js');
  const { nextMessage, until } = await load('bots/lab/sandbox/stage.js', 'bots/sandbox/stage.js');
  const { startEmbedded } = await load('bots/runtime/postgres/embedded.js');
  const { connect } = await load('bots/runtime/postgres/connect.js');
  const { generateDataKey } = await load('bots/runtime/secrets/secrets.js', 'bots/runtime/secrets.js');
  const { exportPrivateKey, generateKey } = await load('protocol/keys.js');

  const folder = mkdtempSync(join(tmpdir(), 'ofage-fixture-'));
  const server = await startEmbedded(folder);
  const client = await connect(server.url);
  await client.query(`ALTER DATABASE ${client.database} SET timezone = '${timeZone}'`);
  await client.query("SET timezone = 'UTC'");

  const env = {
    DISCORD_MEMBER_EVENTS: 'true',
    REVIEWERS: 'discord:900000000000000001',
    CONSUMER_PRIVATE_KEY_PKCS8_BASE64: exportPrivateKey(generateKey()),
    CONSUMER_DATA_KEY: generateDataKey(),
    PROVIDER_DATA_KEY: generateDataKey(),
  };
  const world = await World.create({ ...env, DATABASE_URL: server.url });
  env.PROVIDER_PRIVATE_KEY_PKCS8_BASE64 = world.env.PROVIDER_PRIVATE_KEY_PKCS8_BASE64;

  const bin = resolve(checkout, 'dist/bots/cli/main.js');
  const cli = async (...args) =>
    (await promisify(execFile)(process.execPath, [bin, ...args], { env: world.env, cwd: folder })).stdout;
  const sees = (person, pattern) =>
    until(`${person.name} to see ${pattern}`, () =>
      person.messages().findLast(({ text }) => pattern.test(text)),
    );
  const rowsOf = async (query) =>
    (await client.query(`SELECT to_json(t) AS row FROM (${query}) t`)).rows.map(({ row }) => row);

  async function close() {
    await client.end();
    await world.close();
    await server.stop();
    rmSync(folder, { recursive: true });
  }

  // Postgres would outlive a story that fails.
  process.once('uncaughtException', (error) => {
    console.error(error);
    close().finally(() => process.exit(1));
  });

  /** The fixture: the database, with what `story` says of the chats. */
  async function finish(story) {
    const tables = {};
    for (const { name } of await rowsOf(`SELECT format('%I.%I', schemaname, tablename) AS name FROM pg_tables
      WHERE schemaname IN ('consumer', 'provider', 'credentials', 'public') ORDER BY 1`))
      tables[name] = await rowsOf(`SELECT * FROM ${name}`);
    const fixture = {
      timeZone,
      endedAt: world.now(),
      env,
      ...story,
      verified: JSON.parse(await cli('audit', 'verify', '--json')),
      exported: await cli('audit', 'export', '--format', 'jsonl'),
      jobs: await rowsOf(`SELECT task_identifier AS identifier, payload, j.key, queue_name AS queue, j.priority,
          (SELECT json_agg(flag) FROM jsonb_object_keys(j.flags) flag) AS flags
        FROM graphile_worker.jobs j JOIN graphile_worker._private_jobs USING (id) ORDER BY id`),
      tables,
    };
    await close();
    return fixture;
  }

  return { world, folder, client, load, cli, sees, nextMessage, until, rowsOf, finish, close };
}
