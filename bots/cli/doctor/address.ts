import { randomUUID } from 'node:crypto';
import { z } from 'zod';
import { Refusal } from '../../../protocol/errors.js';
import { generateKey, type SigningKey } from '../../../protocol/keys.js';
import type { Party } from '../../../protocol/txt-record.js';
import { addProofRoute, PROOF_PATHS, proofOf } from '../../app/own-address.js';
import { createOutbound, type Outbound, OutboundError } from '../../runtime/http/outbound.js';
import { createRoutes, DEFAULT_PORT, listen } from '../../runtime/http/server.js';
import { createLog } from '../../runtime/log.js';
import { inImage } from '../../runtime/package-root.js';
import { findSecret, SIGNING_KEY_SETTING } from '../../runtime/secrets/secrets.js';
import type { Settings } from '../../runtime/settings/settings.js';
import type { Report } from './report.js';

/** Whether PUBLIC_URL leads to this installation. */

const CHECK = 'PUBLIC_URL';
const LIMITS = { timeoutMs: 5000, maxBytes: 2 ** 20 };
const SEE = 'See "HTTPS" in docs/operator.md.';
const NO_WAY_THROUGH = /^no reply|ETIMEDOUT|UNREACH/;
const proofSchema = z.object({ proof: z.string() });

type Reply = Awaited<ReturnType<Outbound>>;

function tryElsewhere(address: string): string {
  return `Some networks cannot reach their own public address: if ${address}/wallet/ opens on a phone with Wi-Fi off while ofage runs, all is well.`;
}

function explainError(address: string, cause: string): Refusal {
  const { host, hostname } = new URL(address);
  if (/ENOTFOUND|ENODATA|EAI_|ESERVFAIL|^ETIMEOUT|^EREFUSED/.test(cause))
    return new Refusal(
      'address_dns',
      `DNS gives no address for ${hostname} (${cause}). Add an A record with this machine's public address. A new one can take some minutes.`,
    );
  if (/CERT|SSL|TLS|UNABLE_TO|EPROTO/.test(cause))
    return new Refusal(
      'address_certificate',
      `${host} has no certificate that a phone would accept (${cause}). Caddy gets one once DNS points here and ports 80 and 443 are open. Its log says what is missing.`,
    );
  return new Refusal(
    'address_unreachable',
    `${host} does not answer (${cause}). Check that the HTTPS proxy runs, that its port is open, and that DNS points here. ${tryElsewhere(address)}`,
  );
}

function explainReply(
  { status, headers, json }: Reply,
  side: Party,
  { HOST, PORT = DEFAULT_PORT }: Settings,
): Refusal {
  const path = PROOF_PATHS[side];
  if (status >= 300 && status < 400)
    return new Refusal(
      'address_redirects',
      `It redirects to ${JSON.stringify(headers.location?.split('?')[0]?.slice(0, 100) ?? '')}, and apps do not follow. Set it to the final address, or remove the redirect.`,
    );
  if (status >= 502)
    return new Refusal(
      'address_gateway',
      `The proxy answers ${status}, so it cannot reach the ${side}. ${inImage ? 'Start the services, and run this with `docker compose exec`.' : `Point it at ${HOST}:${PORT}.`}`,
    );
  return new Refusal(
    'address_elsewhere',
    proofSchema.safeParse(json).success
      ? `It reaches another ofage, or one that was started with another ${side} key. Check where DNS and the proxy point, and restart if you changed the key.`
      : `${path} there answers ${status}, and not as this ${side} would. Have the proxy pass it on, and restart ofage if you have upgraded it. ${SEE}`,
  );
}

async function askEachSide(
  report: Report,
  settings: Settings,
  address: string,
  keys: Map<Party, SigningKey>,
): Promise<void> {
  // The operator chose this address, and it may well be a private one from here.
  const send = createOutbound({ ...settings, ALLOW_PRIVATE_ENDPOINTS: true });
  try {
    for (const [side, key] of keys) {
      const nonce = randomUUID();
      const reply = await send(new URL(`${address}${PROOF_PATHS[side]}?nonce=${nonce}`), LIMITS);
      if (proofSchema.safeParse(reply.json).data?.proof !== proofOf(key, nonce))
        throw explainReply(reply, side, settings);
    }
    report.ok(CHECK, `${address} reaches this installation.`);
    if ((await send(new URL(`${address}/metrics`), LIMITS)).status === 200)
      report.warn(CHECK, `Anyone can read ${address}/metrics. Have the proxy keep it back. ${SEE}`);
  } catch (error) {
    if (!(error instanceof OutboundError)) throw error;
    const refusal = explainError(address, error.message);
    // From here, a closed firewall looks just like a router that will not turn a call around.
    if (!NO_WAY_THROUGH.test(error.message)) throw refusal;
    report.warn(CHECK, refusal.message);
  }
}

/** While the bots are not running, it takes their port for a moment and answers in their place. */
export async function checkAddress(report: Report, settings: Settings, sides: Party[]): Promise<void> {
  const { PUBLIC_URL } = settings;
  if (!PUBLIC_URL || sides.length === 0) return;
  await report.attempt(CHECK, async () => {
    // Before the first start there may be no key yet, and any will do.
    const keys = new Map(
      sides.map((side) => [side, findSecret(settings, SIGNING_KEY_SETTING[side]) ?? generateKey()]),
    );
    const routes = createRoutes(createLog('silent')).get('/metrics', (c) => c.text(''));
    for (const [side, key] of keys) addProofRoute(routes, side, key);
    const standIn = await listen(routes, settings).catch((error) => {
      // Most likely the bots hold the port. The port's own check says if not.
      if (error.code !== 'listen_failed') throw error;
    });
    await askEachSide(report, settings, PUBLIC_URL, keys).finally(() => standIn?.stop());
  });
}
