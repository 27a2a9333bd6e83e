import type { z } from 'zod';

/** An error answer of the Bot API. */
export class Refusal extends Error {
  constructor(
    readonly status: number,
    description: string,
    readonly parameters?: { migrate_to_chat_id?: number; retry_after?: number },
  ) {
    super(description);
  }
}

export function badRequest(reason: string): never {
  throw new Refusal(400, `Bad Request: ${reason}`);
}

export function forbidden(reason: string): never {
  throw new Refusal(403, `Forbidden: ${reason}`);
}

export function parse<Form extends z.ZodType>(form: Form, params: unknown): z.output<Form> {
  const result = form.safeParse(params);
  if (result.success) return result.data;
  return badRequest(
    result.error.issues.map(({ path, message }) => `${path.join('.')}: ${message}`).join('; '),
  );
}
