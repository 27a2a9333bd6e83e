import { cpSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { runMigrations } from 'graphile-worker';
import { idOf } from '../../../chat/chat.js';
import { silentJobLogger } from '../../../runtime/jobs/jobs.js';
import { connect } from '../../../runtime/postgres/connect.js';
import { migrate, migrationsFolder } from '../../../runtime/postgres/migrate.js';
import type { World } from '../../sandbox/world.js';
import { createDatabase } from '../support/database.js';

/** A database that a release wrote, with throwaway keys. `write-fixture.js` has the story in it. */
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
  for (const { identifier, payload, key } of jobs)
    await client.query('SELECT graphile_worker.add_job($1, $2, job_key => $3)', [
      identifier,
      JSON.stringify(payload),
      key,
    ]);
  await client.end();
  return url;
}

/** The chats as the release left them, a minute later. */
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

  const post = async (url: string, body: object, headers = {}) => {
    const init = { method: 'POST', headers: { 'content-type': 'application/json', ...headers } };
    return (await (await fetch(url, { ...init, body: JSON.stringify(body) })).json()) as any;
  };
  const { panel, invitation, card, prompt } = fixture.posted;
  const onDiscord = (side: string, path: string, body: object) =>
    post(`${discord.sandbox.apiUrl}/v10${path}`, body, { authorization: `Bot ${discord.bots[side].token}` });
  const dm = await onDiscord('provider', '/users/@me/channels', { recipient_id: people.carded.user.id });
  for (const message of [panel, invitation, card]) {
    const channel = message === card ? dm.id : fixture.guild.channel;
    discord.sandbox.reserveIds(message.id);
    await onDiscord(message.from, `/channels/${channel}/messages`, {
      content: message.text,
      components: message.buttons,
    });
  }
  group.chat.lastMessageId = prompt.id - 1;
  await post(`${telegram.sandbox.apiUrl}/bot${telegram.bots.consumer.token}/sendMessage`, {
    chat_id: fixture.group,
    text: prompt.text,
    reply_markup: { inline_keyboard: prompt.buttons },
  });
  telegram.bots.consumer.updates.drop();
  world.skip(Date.parse(fixture.endedAt) + 60_000 - +world.now());
  return { people, guild, group, log };
}
