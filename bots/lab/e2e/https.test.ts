import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer, type RequestListener, request } from 'node:http';
import { createServer as createSecure } from 'node:https';
import type { AddressInfo, Server } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { Hono } from 'hono';
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import type { Party } from '../../../protocol/txt-record.js';
import { checkAddress } from '../../cli/doctor/address.js';
import { Report } from '../../cli/doctor/report.js';
import { httpsSteps } from '../../cli/https.js';
import { listen } from '../../runtime/http/server.js';
import { packageRoot } from '../../runtime/package-root.js';
import { parseSettings } from '../../runtime/settings/settings.js';
import { DnsSandbox } from '../sandbox/dns.js';
import { freePort } from './support/ports.js';

const folder = mkdtempSync(join(tmpdir(), 'ofage-https-'));
const dns = await DnsSandbox.start();
afterAll(() => dns.close().then(() => rmSync(folder, { recursive: true })));

const HOST = '127.0.0.1';
const CADDYFILE = join(packageRoot, 'Caddyfile');

async function doctor(PUBLIC_URL: string, port = 0, sides: Party[] = ['consumer', 'provider']) {
  const report = new Report();
  const env = { PUBLIC_URL, PORT: String(port), DATA_DIR: folder, DNS_SERVERS: dns.address };
  await checkAddress(report, parseSettings(env), sides);
  return report.findings;
}
const verdicts = async (...args: Parameters<typeof doctor>) =>
  (await doctor(...args)).map(({ code, status }) => code ?? status);

async function serve(server: Server) {
  await once(server.listen(0, HOST), 'listening');
  onTestFinished(() => void server.close());
  return `${HOST}:${(server.address() as AddressInfo).port}`;
}

describe('doctor names the cause', () => {
  test('of a name that DNS lacks, and of a closed port', async () => {
    expect(await verdicts('https://age.example.test')).toEqual(['address_dns']);
    expect(await doctor(`http://${HOST}:${await freePort()}`)).toMatchObject([
      { code: 'address_unreachable', message: expect.stringContaining('their own public address') },
    ]);
  });

  test('of silence, which only warns, since a router may be at fault', async () => {
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
    onTestFinished(() => void vi.useRealTimers());
    const silent = createServer(() => vi.advanceTimersByTime(5000));
    expect(await doctor(`http://${await serve(silent)}`)).toMatchObject([
      { status: 'warning', message: expect.stringContaining('their own public address') },
    ]);
  });

  test('of a certificate that nobody vouches for', async () => {
    const [key, cert] = [join(folder, 'key.pem'), join(folder, 'cert.pem')];
    const args = 'req -x509 -newkey ed25519 -nodes -subj /CN=localhost'.split(' ');
    execFileSync('openssl', [...args, '-keyout', key, '-out', cert], { stdio: 'ignore' });
    const server = createSecure({ key: readFileSync(key), cert: readFileSync(cert) });
    expect(await verdicts(`https://${await serve(server)}`)).toEqual(['address_certificate']);
  });

  test.each<[string, RequestListener]>([
    ['address_redirects', (_, reply) => reply.writeHead(301, { location: '/login' }).end()],
    ['address_elsewhere', (_, reply) => reply.end('<h1>It works</h1>')],
    ['address_elsewhere', (_, reply) => reply.end('{"proof":"another"}')],
  ])('%s', async (code, answer) => {
    expect(await verdicts(`http://${await serve(createServer(answer))}`)).toEqual([code]);
  });

  test('of readable metrics', async () => {
    const port = await freePort();
    expect(await doctor(`http://${HOST}:${port}`, port)).toMatchObject([
      { status: 'ok' },
      { status: 'warning', message: expect.stringContaining('/metrics') },
    ]);
  });
});

describe.skipIf(spawnSync('caddy', ['version']).status !== 0)('the Caddyfile', () => {
  const env = { PATH: process.env.PATH, HOME: folder };
  const ports = { caddy: 0, consumer: 0, provider: 0 };
  const url = () => `http://${HOST}:${ports.caddy}`;

  /** Sends the path as it is written, which `fetch` would tidy. */
  async function get(path: string) {
    const [reply] = await once(request({ host: HOST, port: ports.caddy, path }).end(), 'response');
    return `${reply.statusCode} ${await text(reply)}`;
  }

  let stop: (() => unknown) | undefined;
  afterAll(() => stop?.());
  beforeAll(async () => {
    for (const name of Object.keys(ports)) ports[name] = await freePort();
    // Plain HTTP on loopback, so that Caddy asks nobody for a certificate and installs none.
    const options = `admin off\nauto_https off\nskip_install_trust\ndefault_bind ${HOST}`;
    writeFileSync(join(folder, 'Caddyfile'), `{\n${options}\n}\nimport "${CADDYFILE}"\n`);
    const caddy = spawn('caddy', ['run'], {
      cwd: folder,
      stdio: 'ignore',
      env: {
        ...env,
        PUBLIC_URL: url(),
        OFAGE_CONSUMER: `${HOST}:${ports.consumer}`,
        OFAGE_PROVIDER: `${HOST}:${ports.provider}`,
      },
    });
    const closed = once(caddy, 'close');
    stop = () => caddy.kill() && closed;
    await vi.waitFor(() => get('/metrics'), 20_000);
  });

  test('sends each path to its side, and keeps the private ones back however they are spelt', async () => {
    for (const side of ['consumer', 'provider']) {
      const routes = new Hono().all('*', (c) => c.text(`${side} ${c.req.path}`));
      onTestFinished((await listen(routes, { HOST, PORT: ports[side] })).stop);
    }
    const surface = readFileSync(new URL('release/surface.txt', import.meta.url), 'utf8');
    const paths = [...surface.matchAll(/^route bots \w+ (.+)$/gm)].map(([, path]) => path!);
    const PRIVATE = ['/healthz', '/readyz', '/metrics'];
    for (const path of [...paths, '/privacy'].filter((each) => !PRIVATE.includes(each))) {
      const side = ['/telegram/consumer', '/v1/present'].includes(path) ? 'consumer' : 'provider';
      expect(await get(path)).toBe(`200 ${side} ${path}`);
    }
    const spellings = [
      ...['/metrics?a', '//metrics', '/%6detrics', '/METRICS', '/./metrics', '/wallet/../metrics'],
      ...['/wallet/%2e%2e/metrics', '/a%2Fb/../metrics', '/a//../../metrics', '/v1/present/../../metrics'],
      ...['/a\\..\\metrics', '/metrics#a', '/metrics/.', '/%256detrics', `${url()}/metrics`],
    ];
    for (const path of [...PRIVATE, ...spellings])
      expect(await get(path), path).not.toMatch(/ \/(healthz|readyz|metrics)$/);
  });

  test("satisfies each side's doctor, which reports a 502 when the proxy points elsewhere", async () => {
    for (const side of ['consumer', 'provider'] as const)
      expect(await verdicts(url(), ports[side], [side])).toEqual(['ok']);
    expect(await verdicts(url())).toEqual(['address_gateway']);
  });

  test("as init's steps write it for a plain service, serves the host over HTTPS from the usual port", () => {
    const [sed] = /sed .*(?= \| sudo tee)/.exec(httpsSteps('https://age.example.test'))!;
    const file = join(folder, 'Caddyfile.plain');
    writeFileSync(file, execFileSync('sh', ['-c', sed]));
    // `adapt` only translates the file.
    const { stdout } = spawnSync('caddy', ['adapt', '--config', file], { env, encoding: 'utf8' });
    expect(JSON.parse(stdout).apps.http.servers.srv0).toMatchObject({
      listen: [':443'],
      routes: [{ match: [{ host: ['age.example.test'] }] }],
    });
    expect(stdout.match(/"dial":"[^"]*"/g)).toEqual(Array(2).fill('"dial":"127.0.0.1:8080"'));
  });
});
