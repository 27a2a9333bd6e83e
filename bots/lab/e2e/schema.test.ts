import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { packageRoot } from '../../runtime/package-root.js';
import { connect } from '../../runtime/postgres/connect.js';
import { createDatabase } from './support/database.js';

const OURS = "IN ('consumer', 'provider', 'credentials', 'installation')";
// Triggers, checks and partial indexes are left out: Prisma cannot describe them, so only the migrations have them.
const CATALOG = {
  columns: `SELECT concat_ws(' ', table_schema, table_name, column_name, udt_name, character_maximum_length,
    datetime_precision, is_nullable, column_default) FROM information_schema.columns WHERE table_schema ${OURS}`,
  indexes: `SELECT indexdef FROM pg_indexes WHERE indexdef NOT LIKE '% WHERE %' AND schemaname ${OURS}`,
  constraints: `SELECT concat_ws(' ', conrelid::regclass, conname, pg_get_constraintdef(oid))
    FROM pg_constraint WHERE contype NOT IN ('n', 'c') AND connamespace::regnamespace::text ${OURS}`,
};

async function catalogOf(url: string, setUp = ''): Promise<Record<string, string[]>> {
  const client = await connect(url);
  try {
    await client.query(setUp);
    const catalog: Record<string, string[]> = {};
    for (const [part, text] of Object.entries(CATALOG)) {
      catalog[part] = (await client.query({ text, rowMode: 'array' })).rows.flat().sort();
      expect(catalog[part], part).not.toHaveLength(0);
    }
    return catalog;
  } finally {
    await client.end();
  }
}

test('the migrations build what schema.prisma describes', async () => {
  const { stdout } = await promisify(execFile)(process.execPath, [join(packageRoot, 'prisma/diff.js')]);
  const described = await catalogOf(await createDatabase({ empty: true }), stdout);
  expect(await catalogOf(await createDatabase())).toEqual(described);
});
