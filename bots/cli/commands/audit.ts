import { pipeline } from 'node:stream/promises';
import { type Command, Option } from 'commander';
import { z } from 'zod';
import { Refusal } from '../../../protocol/errors.js';
import { exportCsv, exportJsonLines } from '../../consumer/audit/export.js';
import { type Head, verifyAudit } from '../../consumer/audit/verify.js';
import type { Tx } from '../../consumer/context.js';
import type { Community } from '../../runtime/generated/client.js';
import { requireSecret } from '../../runtime/secrets/secrets.js';
import { listOf } from '../../runtime/settings/types.js';
import {
  baseFor,
  type Common,
  checked,
  loadSettings,
  print,
  repeated,
  subcommand,
  withDatabase,
} from '../command.js';

interface Options extends Common {
  community?: string;
}

const headSchema = z
  .string()
  .transform((text) => text.split(':'))
  .pipe(z.tuple([z.uuid(), z.string().regex(/^\d+$/), z.string().min(1)]))
  .transform(([communityId, seq, hash]): Head => ({ communityId, seq: Number(seq), hash }));

export function headOption(): Option {
  return new Option('--head <head>', 'an earlier head that must still be in the chain').argParser(
    repeated(checked(listOf(headSchema), 'must be a head as `ofage audit verify` prints it')),
  );
}

async function chosen(db: Tx, { community: ref }: Options): Promise<Community[]> {
  const where = ref ? { ref: { in: [ref, `discord:${ref}`, `telegram:${ref}`] } } : {};
  const communities = await db.community.findMany({ where, orderBy: { ref: 'asc' } });
  if (ref && communities.length === 0) {
    throw new Refusal(
      'community_unknown',
      'There is no such community. Name it as discord:<id> or telegram:<id>.',
    );
  }
  return communities;
}

async function verify(options: Options & { head?: Head[] }): Promise<void> {
  const settings = loadSettings();
  const report = await withDatabase(baseFor(settings), { sides: ['consumer'] }, async ({ prisma }) => {
    const communities = await chosen(prisma, options);
    const own =
      communities.length > 0 ? [requireSecret(settings, 'CONSUMER_PRIVATE_KEY_PKCS8_BASE64').publicKey] : [];
    return verifyAudit(prisma, {
      communities,
      keys: [...own, ...settings.CONSUMER_RETIRED_KEYS],
      earlier: options.head ?? [],
    });
  });
  const { valid, entries, problems } = report;
  const head = report.heads.map(({ communityId, seq, hash }) => `${communityId}:${seq}:${hash}`).join(',');
  const text = valid
    ? [
        `The audit verifies: ${entries} entries.`,
        ...(head ? ['Keep this head elsewhere, and pass it as --head next time:', head] : []),
      ]
    : problems.map(({ community, seq, code, message }) => `${community}, entry ${seq}: ${code}. ${message}`);
  print(options, { valid, code: problems[0]?.code ?? 'ok', entries, head, problems }, text.join('\n'));
  if (!valid) process.exitCode = 1;
}

function exportAudit(options: Options & { format: 'csv' | 'jsonl' }): Promise<void> {
  return withDatabase(baseFor(loadSettings()), { sides: ['consumer'] }, async ({ prisma }) => {
    const write = options.json || options.format === 'jsonl' ? exportJsonLines : exportCsv;
    await pipeline(write(prisma, await chosen(prisma, options)), process.stdout, { end: false }).catch(
      (error) => {
        // A reader such as `head` has seen enough.
        if (error.code !== 'EPIPE') throw error;
      },
    );
  });
}

export function addAudit(program: Command): void {
  const audit = program.command('audit').description("check or export the consumer's audit");
  const community = (): Option => new Option('--community <id>', 'only this one, such as discord:123');
  subcommand(audit, 'verify', 'check every hash and signature, and print the head')
    .addOption(community())
    .addOption(headOption())
    .action(verify);
  subcommand(audit, 'export', 'write every entry to standard output')
    .addOption(community())
    .addOption(new Option('--format <format>', 'CSV or JSON Lines').choices(['csv', 'jsonl']).default('csv'))
    .action(exportAudit);
}
