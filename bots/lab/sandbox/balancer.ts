import { once } from 'node:events';
import { createServer, type IncomingMessage, request, type Server, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { pipeline } from 'node:stream';

/** A round-robin load balancer on loopback. It never retries, so callers meet every failure. */
export class Balancer {
  readonly url: string;
  /** The addresses of the replicas that are up. */
  targets: () => string[] = () => [];
  /** Calls dropped while it was cut off. */
  dropped = 0;
  private cut = false;
  private turn = 0;

  static async start(): Promise<Balancer> {
    const server = createServer({ keepAliveTimeout: 120_000 }).listen(0, '127.0.0.1');
    await once(server, 'listening');
    return new Balancer(server);
  }

  private constructor(private readonly server: Server) {
    this.url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
    server.on('request', (incoming, response) => this.forward(incoming, response));
  }

  setCut(cut: boolean): void {
    this.cut = cut;
    if (cut) this.server.closeAllConnections();
  }

  async close(): Promise<void> {
    await new Promise((resolve) => this.server.close(resolve).closeAllConnections());
  }

  private forward(incoming: IncomingMessage, response: ServerResponse): void {
    const targets = this.targets();
    const target = targets[this.turn++ % targets.length];
    if (this.cut) this.dropped += 1;
    if (this.cut || !target) {
      response.destroy();
      return;
    }
    const { method, headers, url: path } = incoming;
    const outgoing = request(target, { method, headers, path }, (reply) =>
      pipeline(reply, response.writeHead(reply.statusCode ?? 502, reply.headers), () => {}),
    );
    outgoing.on('error', () => (response.headersSent ? response.destroy() : response.writeHead(502).end()));
    // A provider must see that the consumer behind a long poll has gone.
    response.on('close', () => response.writableFinished || outgoing.destroy());
    incoming.pipe(outgoing);
  }
}
