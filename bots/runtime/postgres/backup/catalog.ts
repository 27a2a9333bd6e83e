import type pg from 'pg';
import { ownSchemas } from '../schemas.js';

export interface Table {
  /** Qualified and quoted, as are the columns. */
  name: string;
  /** Each stored column's type. */
  columns: Record<string, string>;
}

export type Progress = (done: number, total: number) => void;

/** So that text forms do not depend on the server's settings, and its time limits do not end a long copy. */
export const COPY_SETTINGS: string = `
  SET LOCAL timezone = 'UTC'; SET LOCAL datestyle = 'ISO, YMD'; SET LOCAL intervalstyle = 'postgres';
  SET LOCAL extra_float_digits = 3; SET LOCAL bytea_output = 'hex'; SET LOCAL row_security = off;
  SET LOCAL statement_timeout = 0; SET LOCAL idle_in_transaction_session_timeout = 0`;

export async function listTables(client: pg.ClientBase): Promise<Table[]> {
  const { rows } = await client.query<Table>(
    `SELECT format('%I.%I', n.nspname, c.relname) AS name,
       json_object_agg(format('"%s"', replace(a.attname, '"', '""')), format_type(a.atttypid, a.atttypmod) ORDER BY a.attnum) AS columns
     FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace JOIN pg_attribute a ON a.attrelid = c.oid
     WHERE c.relkind = 'r' AND n.nspname = ANY ($1) AND a.attnum > 0 AND NOT a.attisdropped AND a.attgenerated = ''
     GROUP BY 1 ORDER BY 1`,
    [await ownSchemas()],
  );
  return rows;
}

export async function hasQueue(client: pg.ClientBase): Promise<boolean> {
  return (await client.query("SELECT to_regclass('graphile_worker.jobs') IS NOT NULL AS found")).rows[0]
    .found;
}

/** Jobs travel as the arguments of `add_job`, because the queue's own tables change between its versions. */
export const READ_JOBS: string = `
  SELECT j.task_identifier, p.payload::text, j.queue_name, j.run_at::text, j.max_attempts::text, j.key,
    j.priority::text, nullif(ARRAY(SELECT jsonb_object_keys(j.flags)), '{}')::text
  FROM graphile_worker.jobs j JOIN graphile_worker._private_jobs p USING (id) ORDER BY id`;

export const ADD_JOBS: string = `
  SELECT FROM jsonb_array_elements($1) r, LATERAL graphile_worker.add_job(
    r->>0, (r->>1)::json, queue_name => r->>2, run_at => (r->>3)::timestamptz, max_attempts => (r->>4)::int,
    job_key => r->>5, priority => (r->>6)::int, flags => (r->>7)::text[])`;
