import { parseConditions } from '../../../protocol/credentials/demand.js';
import type { Want } from '../../../protocol/credentials/types.js';

/** An option of `credential request`. Their order says which credential each is about. */
export type Asked = ['type' | 'where', string] | ['issuer' | 'fields', string[]] | ['optional'];

/** An option is about the `--type` before it, or about all of them if it comes first. */
export function wantsOf(asked: Asked[]): Want[] {
  const shared: Want = { type: '', conditions: [], required: true };
  const wants: Want[] = [];
  for (const [name, value] of asked) {
    const want = wants.at(-1) ?? shared;
    if (name === 'type') wants.push({ ...shared, type: value });
    else if (name === 'issuer') want.issuers = [...(want.issuers ?? []), ...value];
    else if (name === 'fields') want.fields = [...(want.fields ?? []), ...value];
    else if (name === 'where') want.conditions = [...want.conditions, ...parseConditions(value)];
    else want.required = false;
  }
  return wants;
}
