import { cpSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { runMigrations } from 'graphile-worker';
import { expect } from 'vitest';
import { parsePrivateKey } from '../../../../protocol/keys.js';
import { formatKeyRecord, keyRecordName } from '../../../../protocol/txt-record.js';
import { idOf } from '../../../chat/chat.js';
import { silentJobLogger } from '../../../runtime/jobs/jobs.js';
import { pause } from '../../../runtime/jobs/loop.js';
import { connect } from '../../../runtime/postgres/connect.js';
import { migrate, migrationsFolder } from '../../../runtime/postgres/migrate.js';
import { PROVIDER, type World } from '../../sandbox/world.js';
import { ofage } from '../support/cli.js';
import { createDatabase } from '../support/database.js';

/** A database that a release wrote, with throwaway keys. That release's `write-*.js` has the story in it. */
export function readFixture(name: string) {
  return JSON.parse(readFileSync(new URL(`${name}.json`, import.meta.url), 'utf8'));
}

/** The database as the release left it. Returns its URL. */
export async function loadFixture({
  tables: { 'public._prisma_migrations': history, ...tables },
  jobs,
  timeZone,
}) {
  const url = await createDatabase({ empty: true });
  const released = mkdtempSync(join(tmpdir(), 'ofage-released-'));
  for (const { migration_name: name } of history)
    cpSync(join(migrationsFolder, name), join(released, name), { recursive: true });
  await migrate(url, released).finally(() => rmSync(released, { recursive: true }));
  await runMigrations({ connectionString: url, logger: silentJobLogger });
  const client = await connect(url);
  await client.query(`ALTER DATABASE ${client.database} SET timezone = '${timeZone}'`);
  // The release's own checksums, so that an edit to its migration is refused.
  await client.query('DELETE FROM public._prisma_migrations');
  // Foreign keys are off, so the order of the tables does not matter.
  await client.query('SET session_replication_role = replica');
  for (const [name, rows] of Object.entries({ ...tables, 'public._prisma_migrations': history }))
    await client.query(`INSERT INTO ${name} SELECT * FROM json_populate_recordset(NULL::${name}, $1)`, [
      JSON.stringify(rows),
    ]);
  await client.query('RESET session_replication_role');
  for (const { identifier, payload, key, queue, priority, flags } of jobs)
    await client.query(
      'SELECT graphile_worker.add_job($1, $2, job_key => $3, queue_name => $4, priority => $5, flags => $6)',
      [identifier, JSON.stringify(payload), key, queue, priority, flags],
    );
  await client.end();
  return url;
}

/** The provider's key in DNS, as the release had it. */
export function publishKey(world: World, { env }) {
  const { publicKey } = parsePrivateKey(env.PROVIDER_PRIVATE_KEY_PKCS8_BASE64);
  world.dns.publish(keyRecordName(PROVIDER), [formatKeyRecord(publicKey)]);
}

async function post(url: string, body: object, headers = {}) {
  const init = { method: 'POST', headers: { 'content-type': 'application/json', ...headers } };
  for (;;) {
    const response = await fetch(url, { ...init, body: JSON.stringify(body) });
    const answer: any = await response.json();
    if (response.ok) return answer;
    if (response.status !== 429) throw new Error(`The sandbox refused a message: ${JSON.stringify(answer)}`);
    await pause(20);
  }
}

/** Puts a bot's message back under its old id: in its channel, or in the DM of `to`. */
export async function postOnDiscord({ discord }: World, { id, from, channel, text, buttons }, to?) {
  const call = (path: string, body: object) =>
    post(`${discord.sandbox.apiUrl}/v10${path}`, body, { authorization: `Bot ${discord.bots[from].token}` });
  const where = to ? (await call('/users/@me/channels', { recipient_id: to.user.id })).id : channel;
  discord.sandbox.reserveIds(id);
  await call(`/channels/${where}/messages`, { content: text, components: buttons });
}

export async function postOnTelegram({ telegram }: World, { id, from, text, buttons }, chat) {
  chat.lastMessageId = id - 1;
  await post(`${telegram.sandbox.apiUrl}/bot${telegram.bots[from].token}/sendMessage`, {
    chat_id: chat.id,
    text,
    reply_markup: { inline_keyboard: buttons },
  });
}

/** The audit verifies against the release's head, and exports every entry that the release did. */
export async function expectAudit(world: World, fixture) {
  const { stdout } = await ofage(['audit', 'verify', '--json', '--head', fixture.verified.head], {
    env: world.env,
  });
  expect(JSON.parse(stdout)).toMatchObject({ valid: true, problems: [] });
  const exported = await ofage(['audit', 'export', '--format', 'jsonl'], { env: world.env });
  const entries = (text: string) =>
    text
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
  expect(entries(exported.stdout)).toEqual(expect.arrayContaining(entries(fixture.exported)));
}

/** The chats as 8b9a988 left them, a minute later. */
export async function rebuildChats(world: World, fixture) {
  const { discord, telegram } = world;
  world.skip(Date.parse(fixture.startedAt) - +world.now());
  const people: any = {};
  for (const [name, account] of Object.entries<string>(fixture.accounts))
    people[name] = (account.startsWith('discord') ? discord : telegram).addPerson(name, {
      id: idOf(account),
    });

  discord.sandbox.reserveIds(fixture.guild.id, fixture.guild.channel, fixture.guild.role);
  const guild = discord.addRoom('Night Owls', people.admin);
  discord.sandbox.reserveIds(fixture.guild.log);
  const log = guild.addLogChannel();
  for (const person of Object.values<any>(people))
    if (person.account.startsWith('discord')) guild.join(person);
  for (const name of ['reviewed', 'withdrawn']) guild.guild.giveRole(people[name].user, guild.role);

  telegram.sandbox.reserveIds(-fixture.group - 1e12);
  const group = telegram.addRoom('Wine Club', people.owner);
  for (const name of ['muted', 'talker']) group.join(people[name]);
  group.chat.restrict(people.muted.user, { by: telegram.bots.consumer });

  const { panel, invitation, card, prompt } = fixture.posted;
  for (const message of [panel, invitation])
    await postOnDiscord(world, { ...message, channel: fixture.guild.channel });
  await postOnDiscord(world, card, people.carded);
  await postOnTelegram(world, prompt, group.chat);
  telegram.bots.consumer.updates.drop();
  world.skip(Date.parse(fixture.endedAt) + 60_000 - +world.now());
  return { people, guild, group, log };
}
