import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { createServer as createHttp } from 'node:http';
import { createServer as createHttp2 } from 'node:http2';
import { type AddressInfo, createConnection, createServer, type Server } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { TLSSocket } from 'node:tls';
import packet from 'dns-packet';
import { expect, onTestFinished, test, vi } from 'vitest';
import { createTxtLookup } from '../../../protocol/dns.js';
import { checkDatabase } from '../../cli/doctor/database.js';
import { checkNetwork } from '../../cli/doctor/network.js';
import { Report } from '../../cli/doctor/report.js';
import { createLog } from '../../runtime/log.js';
import { connect } from '../../runtime/postgres/connect.js';
import { waitForPostgres } from '../../runtime/postgres/wait.js';
import { parseSettings } from '../../runtime/settings/settings.js';
import { DnsSandbox } from '../sandbox/dns.js';
import { createDatabase, query } from './support/database.js';
import { freePort } from './support/ports.js';

const url = await createDatabase({ empty: true });
const changed = (parts: Partial<URL>) => Object.assign(new URL(url), parts).href;

async function serve(server: Server, port = 0) {
  await once(server.listen(port, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  return String((server.address() as AddressInfo).port);
}

async function doctor(env: Record<string, string>) {
  const [report, settings] = [new Report(), parseSettings(env)];
  await (env.DATABASE_URL
    ? checkDatabase(report, settings, [], {}, undefined)
    : checkNetwork(report, settings, ['consumer']));
  return report.findings[0];
}

test('doctor fails a LATIN1 database, and a user who cannot create tables until its fix is run', async () => {
  const name = `${new URL(url).pathname.slice(1)}_other`;
  await query(
    url,
    `CREATE DATABASE ${name} ENCODING 'LATIN1' LOCALE_PROVIDER libc LOCALE 'C' TEMPLATE template0`,
  );
  expect(await doctor({ DATABASE_URL: changed({ pathname: name }) })).toMatchObject({
    code: 'database_encoding',
  });
  await query(url, `CREATE ROLE ${name} LOGIN PASSWORD '${new URL(url).password}'`);
  const env = { DATABASE_URL: changed({ username: name }) };
  const finding = await doctor(env);
  expect(finding).toMatchObject({ status: 'failed', code: 'database_forbidden' });
  await query(url, /GRANT.*/.exec(finding!.message)![0]);
  expect(await doctor(env)).toMatchObject({ status: 'ok' });
  await query(url, `ALTER ROLE ${name} SET default_transaction_read_only = on`);
  expect(await doctor(env)).toMatchObject({ code: 'database_read_only' });
});

test('doctor fails a port that another program holds, and not one that ofage holds', async () => {
  const holder = (body: string) => serve(createHttp((_, response) => response.end(body)));
  expect(await doctor({ PORT: await holder('<html>') })).toMatchObject({ code: 'listen_failed' });
  expect(await doctor({ PORT: await holder('{"alive":true}') })).toMatchObject({ status: 'ok' });
  expect(await doctor({ PORT: String(await freePort()) })).toMatchObject({ status: 'ok' });
});

test('DOH_URL may speak only HTTP/2, and is named when it fails', async () => {
  const dns = await DnsSandbox.start();
  onTestFinished(() => dns.close());
  dns.outage = 'servfail';
  const answer = packet.encode({
    type: 'response',
    answers: [{ type: 'TXT', name: 'a.test', data: 'found' }],
  });
  const port = await serve(
    createHttp2((request, response) => response.writeHead(request.url === '/dns' ? 200 : 404).end(answer)),
  );
  const [good, bad] = [`http://127.0.0.1:${port}/dns`, `http://127.0.0.1:${port}/secret-id`];
  const lookUp = (dohUrl: string) => createTxtLookup({ servers: [dns.address], dohUrl })('a.test');
  expect(await lookUp(good)).toEqual(['found']);
  await expect(lookUp(bad)).rejects.toThrow('DOH_URL gave no answer (HTTP 404)');
  expect(await doctor({ DOH_URL: good })).toMatchObject({ check: 'DOH_URL', status: 'ok' });
  for (const DOH_URL of [bad, `http://127.0.0.1:${await freePort()}/secret-id`])
    expect(await doctor({ DOH_URL })).toMatchObject({
      code: 'dns_unavailable',
      message: expect.not.stringContaining('secret-id'),
    });
});

test('waits for a late Postgres, but not for ever, and not for a wrong password', async () => {
  const [port, lines] = [await freePort(), [] as string[]];
  const log = createLog('warn', { write: (line) => lines.push(line) });
  const late = changed({ port: String(port) });
  await expect(waitForPostgres(late, log, 0)).rejects.toMatchObject({ code: 'database_unreachable' });
  await expect(waitForPostgres(changed({ password: 'wrong' }), log)).rejects.toMatchObject({
    code: 'database_login_failed',
  });
  const waiting = waitForPostgres(late, log);
  await vi.waitFor(() => expect(lines).toEqual([expect.stringContaining('waiting up to 60 s')]), 10_000);
  const real = Number(new URL(url).port);
  await serve(
    createServer((socket) => socket.pipe(createConnection(real, '127.0.0.1')).pipe(socket)),
    port,
  );
  await expect(waiting).resolves.toBeUndefined();
});

test("a self-signed certificate gets the choices, each of which works, and no library's warning", async () => {
  const folder = mkdtempSync(join(tmpdir(), 'ofage-tls-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const request = 'req -x509 -newkey ed25519 -nodes -keyout key.pem -out ca.pem -subj /CN=localhost';
  execFileSync('openssl', request.split(' '), { cwd: folder, stdio: 'ignore' });
  const [key, cert] = ['key.pem', 'ca.pem'].map((name) => readFileSync(join(folder, name)));
  // Agrees to Postgres's request for encryption, and passes the rest on to the real server.
  const port = await serve(
    createServer((socket) =>
      socket.once('data', () => {
        socket.write('S');
        const inner = createConnection(Number(new URL(url).port), '127.0.0.1');
        const secure = new TLSSocket(socket, { isServer: true, key, cert });
        secure
          .on('error', () => inner.destroy())
          .pipe(inner)
          .pipe(secure);
      }),
    ),
  );
  const warned = vi.spyOn(process, 'emitWarning');
  const open = async (search: string) =>
    (await connect(changed({ hostname: 'localhost', port, search }))).end();
  await expect(open('sslmode=require')).rejects.toMatchObject({
    code: 'database_tls_failed',
    message: expect.stringMatching(/sslrootcert=.*sslmode=no-verify/),
  });
  await open('sslmode=no-verify');
  await open(`sslmode=verify-full&sslrootcert=${join(folder, 'ca.pem')}`);
  await expect(connect(changed({ search: 'sslmode=require' }))).rejects.toThrow('sslmode=disable');
  expect(warned).not.toHaveBeenCalled();
});
