import type { Command } from 'commander';
import { verifyCredential } from '../../../protocol/credentials/verify.js';
import * as registry from '../../exchange/registry.js';
import { type Common, type Timed, tell } from '../command.js';
import { readText } from './files.js';
import { fieldLines, report, rowLines } from './output.js';
import { type KeyOptions, verifyOptions } from './verify.js';
import { withRegistry } from './with-registry.js';

function reportEntry(options: Common, entry: registry.Entry): void {
  const { revokedAt, reason, ...active } = entry;
  report(options, entry, fieldLines(revokedAt ? entry : active));
}

export async function register(file: string, options: KeyOptions): Promise<void> {
  const checks = await verifyOptions(options);
  const credential = await verifyCredential(await readText(file), checks);
  reportEntry(
    options,
    await withRegistry((db) => registry.register(db, credential, checks.now), { create: true }),
  );
}

export async function revoke(id: string, options: Timed & { reason: string }): Promise<void> {
  reportEntry(
    options,
    await withRegistry((db) => registry.revoke(db, id, options.reason, options.at ?? new Date())),
  );
}

export async function status(id: string, options: Common): Promise<void> {
  reportEntry(options, await withRegistry((db) => registry.requireEntry(db, id)));
}

export async function list(
  options: Common & { issuer?: string; subject?: string },
  command: Command,
): Promise<void> {
  const { issuer, subject } = options;
  if (!issuer && !subject) command.error('error: give --issuer or --subject');
  const credentials = await withRegistry((db) => registry.list(db, { issuer, subject }));
  const rows = credentials.map((entry) => [
    entry.id,
    entry.status,
    issuer ? entry.subject : entry.issuer,
    entry.issuedAt,
  ]);
  report(options, { credentials }, rowLines(rows, 'No such credentials are registered.'));
  if (credentials.length === registry.MAX_LISTED) tell(`Only the newest ${registry.MAX_LISTED} are listed.`);
}
