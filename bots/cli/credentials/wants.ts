import type { Command } from 'commander';
import { parseConditions } from '../../../protocol/credentials/demand.js';
import type { Want } from '../../../protocol/credentials/types.js';

/** An option of `credential request`. Their order says which credential each is about. */
export type Asked = ['type' | 'where', string] | ['issuer', string[]] | ['optional'];

/** An option is about the `--type` before it, or about all of them if it comes first. */
export function wantsOf(asked: Asked[], command: Command): Want[] {
  const shared: Want = { type: '', issuers: [], conditions: [], required: true };
  const wants: Want[] = [];
  for (const [name, value] of asked) {
    const want = wants.at(-1) ?? shared;
    if (name === 'type') wants.push({ ...shared, type: value });
    else if (name === 'issuer') want.issuers = [...(want.issuers ?? []), ...value];
    else if (name === 'where') want.conditions = [...want.conditions, ...parseConditions(value)];
    else want.required = false;
  }
  const open = wants.find(({ issuers }) => !issuers?.length);
  if (open)
    command.error(
      `error: ${open.type} has no issuer. Put --issuer after its --type, or before the first --type for all.`,
    );
  return wants;
}
