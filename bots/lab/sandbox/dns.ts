import { createSocket, type RemoteInfo, type Socket } from 'node:dgram';
import { once } from 'node:events';
import dnsPacket, { type Answer, type Packet } from 'dns-packet';

const RCODE = { noError: 0, serverFailure: 2, nameError: 3 } as const;
/** RFC 1035 section 3.3: longer TXT values travel as several strings. */
const MAX_STRING_BYTES = 255;

/** A DNS server on loopback that serves TXT records and never forwards a query. */
export class DnsSandbox {
  /** `127.0.0.1:port`, as `Resolver.setServers` takes it. */
  readonly address: string;
  outage: 'servfail' | 'silent' | undefined;
  queries = 0;
  readonly #socket: Socket;
  readonly #records = new Map<string, Buffer[][]>();
  #closed: Promise<void> | undefined;

  static async start(): Promise<DnsSandbox> {
    const socket = createSocket('udp4').bind(0, '127.0.0.1');
    await once(socket, 'listening');
    return new DnsSandbox(socket);
  }

  private constructor(socket: Socket) {
    this.#socket = socket;
    this.address = `127.0.0.1:${socket.address().port}`;
    socket.on('message', (datagram, sender) => this.#receive(datagram, sender));
  }

  /** Replaces the TXT records at a name. An empty list removes the name. */
  publish(name: string, records: string[]): void {
    if (records.length === 0) this.#records.delete(normalize(name));
    else this.#records.set(normalize(name), records.map(split));
  }

  close(): Promise<void> {
    this.#closed ??= new Promise((resolve) => this.#socket.close(resolve));
    return this.#closed;
  }

  #receive(datagram: Buffer, sender: RemoteInfo): void {
    let query: Packet;
    try {
      query = dnsPacket.decode(datagram);
    } catch {
      return;
    }
    this.queries += 1;
    if (this.outage === 'silent') return;
    // UDP promises no delivery, so a failed send is left to the client's retry.
    this.#socket.send(dnsPacket.encode(this.#answer(query)), sender.port, sender.address, () => {});
  }

  #answer({ id, questions = [] }: Packet): Packet {
    const reply = (rcode: number, answers: Answer[] = []): Packet => ({
      type: 'response',
      id,
      flags: dnsPacket.AUTHORITATIVE_ANSWER | dnsPacket.RECURSION_AVAILABLE | rcode,
      questions,
      answers,
    });
    const [question] = questions;
    if (!question || this.outage === 'servfail') return reply(RCODE.serverFailure);
    const records = this.#records.get(normalize(question.name));
    if (!records) return reply(RCODE.nameError);
    if (question.type !== 'TXT') return reply(RCODE.noError);
    return reply(
      RCODE.noError,
      // A TTL of zero keeps the client's own cache from hiding a later `publish`.
      records.map((data) => ({ type: 'TXT', name: question.name, ttl: 0, data })),
    );
  }
}

function normalize(name: string): string {
  return name.toLowerCase().replace(/\.$/, '');
}

function split(record: string): Buffer[] {
  const bytes = Buffer.from(record);
  const count = Math.max(1, Math.ceil(bytes.length / MAX_STRING_BYTES));
  return Array.from({ length: count }, (_, index) =>
    bytes.subarray(index * MAX_STRING_BYTES, (index + 1) * MAX_STRING_BYTES),
  );
}
