import pg from 'pg';
import { Refusal } from '../../../protocol/errors.js';
import { explainTls, withExactSslMode } from './tls.js';

const TIMEOUT_MS = 10_000;

/** Opens one connection, or refuses in words that never repeat the URL, which holds a password. */
export async function connect(url: string): Promise<pg.Client> {
  const client = createClient(url);
  // A lost connection also fails the next query; unheard, this event would end the process.
  client.on('error', () => {});
  try {
    await client.connect();
    return client;
  } catch (error) {
    void client.end().catch(() => {});
    throw explain(error as NodeJS.ErrnoException, client);
  }
}

function createClient(url: string): pg.Client {
  try {
    // pg would take any other text for a database name on a made-up host. A "#" cuts a password short.
    if (/^postgres(ql)?:\/\/[^#]*$/.test(url)) {
      return new pg.Client({ connectionString: withExactSslMode(url), connectionTimeoutMillis: TIMEOUT_MS });
    }
  } catch {
    // The parser's error can quote the URL.
  }
  throw new Refusal(
    'database_url_invalid',
    'DATABASE_URL must look like postgresql://user:password@host:5432/database, with characters such as ' +
      '@ / ? # in the password percent-encoded. Any certificate file that it names must exist.',
  );
}

function explain(error: NodeJS.ErrnoException, client: pg.Client): Refusal {
  const server = `Postgres at ${client.host}:${client.port}`;
  // Class 28 is "invalid authorization"; pg itself raises the SASL error when there is no password.
  if (error.code?.startsWith('28') || error.message.startsWith('SASL')) {
    return new Refusal(
      'database_login_failed',
      `${server} refused the login (${error.message}). Check the user and password in DATABASE_URL` +
        (/no encryption|SSL/.test(error.message)
          ? ', and add sslmode=verify-full if the server requires encryption.'
          : '.'),
    );
  }
  if (error.code === '3D000') {
    return new Refusal(
      'database_missing',
      `${server} has no database "${client.database}". Create it, or correct the name in DATABASE_URL.`,
    );
  }
  if (error.code === '53300') {
    return new Refusal(
      'database_unreachable',
      `${server} has no connection to spare (${error.message}). ` +
        'Set DATABASE_CONNECTIONS so that all processes together stay under its limit.',
    );
  }
  return (
    explainTls(error, server) ??
    new Refusal(
      'database_unreachable',
      `Cannot connect to ${server} (${error.message || error.code}). ` +
        'Check that it is running, and the host, port and sslmode in DATABASE_URL.',
    )
  );
}
