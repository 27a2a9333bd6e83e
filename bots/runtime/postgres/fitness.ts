import type pg from 'pg';
import { Refusal } from '../../../protocol/errors.js';
import type { Log } from '../log.js';
import type { Settings } from '../settings/settings.js';
import { allowedConnections, type Budget, budgetFor } from './budget.js';
import { connect } from './connect.js';
import { readHistory } from './migrate.js';
import { ownSchemas } from './schemas.js';

async function encodingFault(client: pg.ClientBase): Promise<Refusal | undefined> {
  const { rows } = await client.query(
    `SELECT quote_ident(current_user) AS "user", current_setting('server_encoding') AS encoding`,
  );
  const { user, encoding } = rows[0];
  if (encoding === 'UTF8') return undefined;
  return new Refusal(
    'database_encoding',
    `The database's encoding is ${encoding}, which cannot hold every name. Make another with: CREATE DATABASE ` +
      `ofage_utf8 OWNER ${user} ENCODING 'UTF8' LOCALE 'C' TEMPLATE template0; and put it in DATABASE_URL. ` +
      '`ofage backup` and `ofage restore` move any data across.',
  );
}

/** Before a database is opened. A fault is only a warning where refusing would stop what already runs. */
export async function sizeUp(url: string, settings: Settings, log: Log): Promise<Budget> {
  const client = await connect(url);
  try {
    const fault = await encodingFault(client);
    if (fault && (await readHistory(client)).length === 0) throw fault;
    if (fault) log.warn({ code: fault.code }, fault.message);
    const budget = budgetFor(settings, await allowedConnections(client));
    if (budget.excess) log.warn({ code: 'database_connections' }, budget.excess);
    return budget;
  } finally {
    await client.end();
  }
}

/** Refuses a database that accepts the login, and would still fail later. Changes nothing. */
export async function checkFitness(client: pg.ClientBase): Promise<void> {
  const { rows } = await client.query(
    `SELECT quote_ident(current_user) AS "user", quote_ident(current_database()) AS name,
       current_setting('transaction_read_only')::boolean AS "readOnly",
       has_database_privilege(current_database(), 'CREATE')
         AND coalesce(has_schema_privilege(to_regnamespace('public')::oid, 'CREATE'), false) AS creates,
       (SELECT min(quote_ident(tableowner)) FROM pg_tables
        WHERE schemaname = ANY ($1) AND NOT pg_has_role(tableowner, 'USAGE')) AS "otherOwner"`,
    [await ownSchemas()],
  );
  const { user, name, readOnly, creates, otherOwner } = rows[0];
  const fault = await encodingFault(client);
  if (fault) throw fault;
  if (readOnly)
    throw new Refusal(
      'database_read_only',
      'The database is read-only. Point DATABASE_URL at the primary server, or turn default_transaction_read_only off.',
    );
  if (!creates)
    throw new Refusal(
      'database_forbidden',
      `The user ${user} cannot create schemas and tables. Have an administrator run this in that database: ` +
        `GRANT CREATE ON DATABASE ${name} TO ${user}; GRANT USAGE, CREATE ON SCHEMA public TO ${user};`,
    );
  if (otherOwner)
    throw new Refusal(
      'database_forbidden',
      `ofage's tables belong to ${otherOwner}, so ${user} cannot upgrade them. Use that user in DATABASE_URL.`,
    );
}
