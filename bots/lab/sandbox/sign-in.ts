import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type IncomingMessage, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import type { Hono } from 'hono';
import { exportJWK, generateKeyPair, SignJWT } from 'jose';
import type { Environment } from '../../runtime/settings/env-file.js';
import { Browser, type WayBack } from './browser.js';

const CLIENT = 'ofage';

/** The least of an OpenID Connect service, on loopback. The tests of sign-in itself use `oidc-provider`. */
export class SignInSandbox {
  readonly env: Environment;
  private readonly issuer: string;
  private readonly keys = generateKeyPair('RS256');
  private readonly logins = new Map<string, { sub: string; birthdate: string; nonce: string | null }>();

  static async start(): Promise<SignInSandbox> {
    const server = createServer().listen(0, '127.0.0.1');
    await once(server, 'listening');
    return new SignInSandbox(server);
  }

  private constructor(private readonly server: Server) {
    this.issuer = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
    this.env = { OIDC_ISSUER: this.issuer, OIDC_CLIENT_ID: CLIENT, OIDC_NAME: 'Bank ID' };
    server.on('request', async (request, response) => {
      const body = await this.answer(request);
      response.writeHead(body ? 200 : 400, { 'content-type': 'application/json' });
      response.end(JSON.stringify(body ?? { error: 'invalid_grant' }));
    });
  }

  /** Follows the provider's link to its last page, as whoever has this identity. */
  async signIn(
    routes: Hono,
    link: string,
    sub: string,
    birthdate: string,
    wayBack?: WayBack,
  ): Promise<string> {
    const browser = new Browser(routes);
    const asked = new URL(await browser.submit(await browser.visit(link))).searchParams;
    const code = randomUUID();
    this.logins.set(code, { sub, birthdate, nonce: asked.get('nonce') });
    const query = new URLSearchParams({ code, state: asked.get('state') ?? '' });
    return browser.comeBack(`${asked.get('redirect_uri')}?${query}`, wayBack);
  }

  async close(): Promise<void> {
    await new Promise((resolve) => this.server.close(resolve).closeAllConnections());
  }

  private async answer(request: IncomingMessage): Promise<object | undefined> {
    const { issuer } = this;
    const { publicKey, privateKey } = await this.keys;
    if (request.url === '/jwks') return { keys: [await exportJWK(publicKey)] };
    if (request.url !== '/token') {
      const endpoints = { authorization_endpoint: `${issuer}/authorize`, token_endpoint: `${issuer}/token` };
      return { issuer, jwks_uri: `${issuer}/jwks`, ...endpoints };
    }
    const code = new URLSearchParams(await text(request)).get('code') ?? '';
    const claims = this.logins.get(code);
    if (!this.logins.delete(code)) return undefined;
    const token = new SignJWT({ ...claims, iss: issuer, aud: CLIENT }).setProtectedHeader({ alg: 'RS256' });
    const id_token = await token.setIssuedAt().setExpirationTime('5m').sign(privateKey);
    return { id_token, access_token: code, token_type: 'Bearer' };
  }
}
