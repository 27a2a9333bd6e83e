import { generateKeyPairSync, sign } from 'node:crypto';
import { once } from 'node:events';
import { mkdtempSync, writeFileSync } from 'node:fs';
import { createServer, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import type { Environment } from '../../../runtime/settings/env-file.js';
import { ATTRIBUTES, issueCredential, type YiviCredential, type YiviDocument } from './credential.js';
import { IssuerKey, type KeyOptions } from './issuer-key.js';
import { sha256 } from './numbers.js';

const NAME = 'pbdf';

function describe(kind: string, names: string[]): string {
  const attributes = names.map(
    (name) => `    <Attribute id="${name}"><Name><en>${name}</en></Name></Attribute>`,
  );
  return `<IssueSpecification version="4">
  <SchemeManager>${NAME}</SchemeManager>
  <IssuerID>pbdf</IssuerID>
  <CredentialID>${kind}</CredentialID>
  <Attributes>
${attributes.join('\n')}
  </Attributes>
</IssueSpecification>
`;
}

/** Yivi's signed scheme on loopback, and the issuer that reads documents. Paths are those below the scheme's address. */
export class YiviScheme {
  /** Turns Yivi on, and makes a provider trust this scheme in place of the real one. */
  readonly env: Environment;
  readonly url: string;
  readonly publicKeyPem: string;
  /** The path of each request so far. */
  readonly requests: string[] = [];
  /** While it is set, every request gets a 503. */
  down = false;
  /** Changes a file on its way out, after the index was signed. `undefined` is a 404. */
  alter: ((path: string, body: Buffer | undefined) => Buffer | string | undefined) | undefined;
  /** In seconds. Each publication moves it on. */
  timestamp = Math.floor(Date.now() / 1000);
  private readonly signer = generateKeyPairSync('ec', { namedCurve: 'P-256' });
  private readonly files = new Map<string, string>();
  private signed = new Map<string, Buffer>();
  private current = new IssuerKey(0);

  static async start(dataDir: string): Promise<YiviScheme> {
    const server = createServer().listen(0, '127.0.0.1');
    await once(server, 'listening');
    return new YiviScheme(server, dataDir);
  }

  private constructor(
    private readonly server: Server,
    dataDir: string,
  ) {
    this.url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/${NAME}`;
    this.publicKeyPem = this.signer.publicKey.export({ type: 'spki', format: 'pem' }).toString();
    const keyFile = join(mkdtempSync(join(dataDir, 'yivi-scheme-')), 'pk.pem');
    writeFileSync(keyFile, this.publicKeyPem);
    this.env = { YIVI: 'true', YIVI_SCHEME_URL: this.url, YIVI_SCHEME_KEY: keyFile };

    for (const [kind, names] of Object.entries(ATTRIBUTES))
      this.files.set(`pbdf/Issues/${kind}/description.xml`, describe(kind, names));
    this.publish({
      'description.xml': `<SchemeManager version="7"><Id>${NAME}</Id><Url>${this.url}</Url></SchemeManager>\n`,
      'pbdf/PublicKeys/0.xml': this.current.toXml(),
    });
    server.on('request', ({ url = '' }, response) => {
      const path = url.startsWith(`/${NAME}/`) ? url.slice(NAME.length + 2) : url;
      this.requests.push(path);
      if (this.down) return void response.writeHead(503).end();
      const body = this.alter ? this.alter(path, this.signed.get(path)) : this.signed.get(path);
      response.writeHead(body === undefined ? 404 : 200).end(body);
    });
  }

  /** The key that signs new credentials. */
  get key(): IssuerKey {
    return this.current;
  }

  issue(document: YiviDocument): YiviCredential {
    return issueCredential(this.current, document);
  }

  /** Publishes a new key and signs with it from now on. The old ones stay in the scheme. */
  rotateKey(options?: KeyOptions): IssuerKey {
    this.current = new IssuerKey(this.current.counter + 1, options);
    this.publish({ [`pbdf/PublicKeys/${this.current.counter}.xml`]: this.current.toXml() });
    return this.current;
  }

  /** Signs a new index, with these files changed. `undefined` withdraws one. */
  publish(changes: Record<string, string | undefined> = {}, timestamp: number = this.timestamp + 1): void {
    this.timestamp = timestamp;
    this.files.set('timestamp', `${timestamp}\n`);
    for (const [path, text] of Object.entries(changes)) {
      if (text === undefined) this.files.delete(path);
      else this.files.set(path, text);
    }
    const files = [...this.files].map(([path, text]) => [path, Buffer.from(text)] as const);
    const lines = files.map(([path, body]) => `${sha256(body).toString('hex')} ${NAME}/${path}\n`);
    const index = Buffer.from(lines.join(''));
    const signature = sign('sha256', index, this.signer.privateKey);
    this.signed = new Map([...files, ['index', index], ['index.sig', signature]]);
  }

  async close(): Promise<void> {
    await new Promise((resolve) => this.server.close(resolve).closeAllConnections());
  }
}
