import type pg from 'pg';
import { Refusal } from '../../../../protocol/errors.js';
import { ADD_JOBS, listTables, type Progress, type Table } from './catalog.js';
import type { Backup } from './format.js';

export interface Loaded {
  rows: number;
  jobs: number;
  /** Tables and columns that no migration creates, so somebody added them by hand. */
  skipped: string[];
}

/** Lets rows arrive in any order, without a superuser's rights. Returns the SQL that checks and undoes it. */
async function loosen(client: pg.ClientBase, tables: Table[]): Promise<string> {
  const names = tables.map(({ name }) => name);
  const { rows: keys } = await client.query(
    `SELECT conrelid::regclass::text AS "table", quote_ident(conname) AS name, pg_get_constraintdef(oid) AS rule
     FROM pg_constraint WHERE contype = 'f' AND conrelid = ANY ($1::regclass[])`,
    [names],
  );
  await client.query(
    [
      ...keys.map(({ table, name }) => `ALTER TABLE ${table} DROP CONSTRAINT ${name}`),
      ...names.map((name) => `ALTER TABLE ${name} DISABLE TRIGGER USER`),
      // Rows that a migration seeded are in the backup too.
      `TRUNCATE ${names.join(', ')}`,
    ].join(';'),
  );
  return [
    ...keys.map(({ table, name, rule }) => `ALTER TABLE ${table} ADD CONSTRAINT ${name} ${rule}`),
    ...names.map((name) => `ALTER TABLE ${name} ENABLE TRIGGER USER`),
    `ANALYZE ${names.join(', ')}`,
  ].join(';');
}

/** Fills the schema that the backup was made in. Only names found in that schema reach the SQL. */
export async function load(
  client: pg.ClientBase,
  { header, batches }: Backup,
  progress?: Progress,
): Promise<Loaded> {
  const tables = await listTables(client);
  const tighten = await loosen(client, tables);
  const skipped = new Set<string>();
  function insertInto(name: string, columns: string[]): string | undefined {
    const table = tables.find((each) => each.name === name);
    if (!table) return void skipped.add(name);
    const known = columns.filter((column) => Object.hasOwn(table.columns, column));
    for (const column of columns) if (!known.includes(column)) skipped.add(`${name}.${column}`);
    const values = known.map((column) => `(r->>${columns.indexOf(column)})::${table.columns[column]}`);
    return `INSERT INTO ${name} (${known.join(', ')}) OVERRIDING SYSTEM VALUE
      SELECT ${values.join(', ')} FROM jsonb_array_elements($1) r`;
  }

  let [done, rows, jobs] = [0, 0, 0];
  let failure: unknown;
  for await (const batch of batches) {
    done += batch.rows.length;
    progress?.(done, header.rows);
    const sql = 'queue' in batch ? ADD_JOBS : insertInto(batch.table, batch.columns);
    if (!sql || failure) continue;
    // After a failure, read on: if the file is damaged, that is the cause to name.
    await client.query(sql, [JSON.stringify(batch.rows)]).catch((error) => {
      // The server's message can quote a value.
      failure = new Refusal(
        'restore_failed',
        `Postgres refused the rows of ${'queue' in batch ? 'the job queue' : batch.table} (${error.code ?? 'connection lost'}). ` +
          "Check that it is running and has room. The server's log has the details.",
      );
    });
    if ('queue' in batch) jobs += batch.rows.length;
    else rows += batch.rows.length;
  }
  if (failure) throw failure;
  await client.query('SELECT setval(to_regclass(key), value::bigint) FROM json_each_text($1)', [
    header.sequences,
  ]);
  await client.query(tighten);
  return { rows, jobs, skipped: [...skipped] };
}
