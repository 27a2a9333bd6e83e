import { z } from 'zod';
import { ASSURANCES } from '../../../protocol/fields.js';
import { secureUrl } from './types.js';

/** The settings of one sign-in service: `OIDC_ISSUER` and so on, or for each further one `OIDC_<NAME>_ISSUER`. */

const RESERVED = /^(client_id|redirect_uri|response_type|response_mode|scope|state|nonce|code_challenge\w*)$/;

const parameters = z
  .string()
  .regex(/^\w+=/, 'must look like acr_values=high&login_hint=age')
  .transform((text) => Object.fromEntries(new URLSearchParams(text)))
  .refine(
    (given) => !Object.keys(given).some((name) => RESERVED.test(name)),
    'must not set a parameter that ofage sets itself',
  );

const AUTH_METHODS = ['basic', 'post', 'private-key', 'none'] as const;

export const signInFields = {
  ISSUER: secureUrl.optional(),
  CLIENT_ID: z.string().optional(),
  CLIENT_SECRET: z.string().optional(),
  SCOPES: z.string().default('openid profile'),
  NAME: z.string().max(40, 'must be at most 40 characters').optional(),
  PARAMS: parameters.optional(),
  AUTH_METHOD: z.enum(AUTH_METHODS, `must be one of ${AUTH_METHODS.join(', ')}`).optional(),
  SIGNING_KEY: z.string().optional(),
  DECRYPTION_KEY: z.string().optional(),
  AGE_CLAIM: z.string().optional(),
  ASSURANCE: z.enum(ASSURANCES, `must be one of ${ASSURANCES.join(', ')}`).default('verified'),
};

type Fields = typeof signInFields;

/** `prefix` starts the names of its settings. */
export type SignInSettings = z.infer<z.ZodObject<Fields>> & { prefix: string };

export function signInShape<Prefix extends string>(
  prefix: Prefix,
): { [Name in keyof Fields as `${Prefix}${Name}`]: Fields[Name] } {
  return Object.fromEntries(
    Object.entries(signInFields).map(([name, field]) => [prefix + name, field]),
  ) as never;
}

const SETTING = new RegExp(`^(OIDC_(?:[A-Z0-9]{1,20}_)??)(?:${Object.keys(signInFields).join('|')})$`);

/** The prefix of the service that a setting belongs to, if it is one of theirs. */
export function signInPrefix(name: string): string | undefined {
  return SETTING.exec(name)?.[1];
}
