import { Refusal } from '../../../protocol/errors.js';
import { type Head, verifyAudit } from '../../consumer/audit/verify.js';
import type { Prisma } from '../../runtime/generated/client.js';
import { DATA_KEY_SETTING, findSecret } from '../../runtime/secrets/secrets.js';
import { openVault } from '../../runtime/secrets/vault.js';
import type { Settings } from '../../runtime/settings/settings.js';

export interface Inspection {
  /** Audit entries that verified. */
  entries: number;
  problems: { code: string; message: string }[];
}

function missing(name: string): Inspection['problems'][number] {
  return {
    code: 'setting_missing',
    message: `This backup needs ${name}. Put back the .env, or the folder "secrets" in DATA_DIR, that was kept with it.`,
  };
}

/** Whether these settings open the restored data, and whether its audit verifies. */
export async function inspect(
  db: Prisma.TransactionClient,
  settings: Settings,
  earlier: Head[],
): Promise<Inspection> {
  const problems: Inspection['problems'] = [];
  for (const side of ['consumer', 'provider'] as const) {
    const name = DATA_KEY_SETTING[side];
    const stored = await (side === 'consumer'
      ? db.consumerDataKey.findMany()
      : db.providerDataKey.findMany());
    if (stored.length === 0) continue;
    const keys = findSecret(settings, name);
    if (!keys) problems.push(missing(name));
    else
      await openVault({ findMany: async () => stored, createMany: async () => {} }, keys, name).catch(
        (error) => {
          if (!(error instanceof Refusal)) throw error;
          problems.push({
            code: error.code,
            message: `${name} does not open this backup. Use the one that was kept with it.`,
          });
        },
      );
  }
  const communities = await db.community.findMany({ orderBy: { ref: 'asc' } });
  const own = findSecret(settings, 'CONSUMER_PRIVATE_KEY_PKCS8_BASE64');
  const keys = [...(own ? [own.publicKey] : []), ...settings.CONSUMER_RETIRED_KEYS];
  if (communities.length > 0 && keys.length === 0)
    return { entries: 0, problems: [...problems, missing('CONSUMER_PRIVATE_KEY_PKCS8_BASE64')] };
  const audit = await verifyAudit(db, { communities, keys, earlier });
  for (const { community, seq, code, message } of audit.problems)
    problems.push({ code, message: `The audit of ${community} fails at entry ${seq}. ${message}` });
  return { entries: audit.entries, problems };
}
