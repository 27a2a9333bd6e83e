import { mkdir, readdir, rm } from 'node:fs/promises';
import { hostname } from 'node:os';
import { join } from 'node:path';
import type pg from 'pg';
import { connect } from '../connect.js';
import { dumpWith } from './dump.js';
import { DRAFT, unwritable } from './file.js';

/**
 * A daily backup's name holds its database's series, so that no other database removes it, and its number in
 * that series, so that no clock decides which is the oldest.
 */
const NAME = /^ofage-(\d{4}-\d\d-\d\d)-([0-9a-f]{12})-(\d+)\.backup$/;

export interface Daily {
  path: string;
  day: string;
  series: string;
  number: number;
  isDraft: boolean;
}

export interface Order {
  url: string;
  folder: string;
  keep: number;
  today: string;
}

export interface Outcome {
  /** False while another replica is at it. */
  done: boolean;
  file?: string;
}

/** Every database's, the latest first. */
export async function listDaily(folder: string): Promise<Daily[]> {
  const names = await readdir(folder).catch((error) => {
    if (error.code === 'ENOENT') return [];
    throw error;
  });
  return names
    .flatMap((name) => {
      const target = DRAFT.exec(name)?.[1];
      const [, day, series, number] = NAME.exec(target ?? name) ?? [];
      if (!day || !series) return [];
      return { path: join(folder, name), day, series, number: Number(number), isDraft: target !== undefined };
    })
    .sort((a, b) => b.number - a.number);
}

async function backUp(client: pg.Client, { folder, keep, today }: Order): Promise<Outcome> {
  const { rows } = await client.query("SELECT pg_try_advisory_lock(hashtext('ofage backup')) AS ours");
  if (!rows[0].ours) return { done: false };
  await client.query(`INSERT INTO installation.backups (id) VALUES (substr(md5(gen_random_uuid()::text), 1, 12))
    ON CONFLICT DO NOTHING`);
  const [last] = (await client.query('SELECT id, number, day, place FROM installation.backups')).rows;
  const refuse = (error: unknown): never => {
    throw unwritable(`BACKUP_DIR (${folder})`, error);
  };
  await mkdir(folder, { recursive: true, mode: 0o700 }).catch(refuse);
  const found = (await listDaily(folder).catch(refuse)).filter(({ series }) => series === last.id);
  // Nobody else writes while we hold the lock.
  for (const { path } of found.filter(({ isDraft }) => isDraft))
    await rm(path, { force: true }).catch(refuse);
  const own = found.filter(({ isDraft }) => !isDraft);
  // After a restore, the folder is ahead of the database.
  let latest = Math.max(last.number, own[0]?.number ?? 0);
  const place = `${hostname()}:${folder}`;
  let file: string | undefined;
  // Also counts one that was written and not recorded, so that retries do not push the older ones out.
  const isThere = own[0]?.day === today && own[0].number === latest;
  if (!isThere && (last.day !== today || (last.place === place && own[0]?.number !== latest))) {
    // One that has gone is made again under its number, and so costs no older one.
    if (last.day !== today) latest += 1;
    file = join(folder, `ofage-${today}-${last.id}-${latest}.backup`);
    await dumpWith(client, file);
  }
  if (file || isThere)
    await client.query('UPDATE installation.backups SET number = $1, day = $2, place = $3', [
      latest,
      today,
      place,
    ]);
  for (const { path, number } of own)
    if (number <= latest - keep) await rm(path, { force: true }).catch(refuse);
  return { done: true, file };
}

/** Makes today's backup unless some replica has, and then removes those that `keep` later ones have followed. */
export async function backUpIfDue(order: Order): Promise<Outcome> {
  const client = await connect(order.url);
  return backUp(client, order).finally(() => client.end());
}
