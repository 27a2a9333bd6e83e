import * as oidc from 'openid-client';
import { z } from 'zod';
import { Refusal } from '../../../../protocol/errors.js';
import { describeError } from '../../../runtime/log.js';
import type { Fact } from '../../records/evidence.js';
import { factsIn } from '../claims.js';
import { ageClaims } from './age-claims.js';
import { type ClientKey, clientKeys } from './keys.js';
import { requireSetting, type SignInService } from './settings.js';

/** The code flow with PKCE, state and nonce. No token leaves this file. */

export const secretsSchema = z.object({ verifier: z.string(), nonce: z.string() });
type Secrets = z.infer<typeof secretsSchema>;

export interface Client {
  keys: ClientKey[];
  discover(): Promise<oidc.Configuration>;
  begin(): Promise<{ url: string; state: string; secrets: Secrets }>;
  /** `missed` is why userinfo gave nothing, if it failed. */
  finish(
    query: string,
    state: string,
    secrets: Secrets,
    now: Date,
  ): Promise<{ identity: string; facts: Fact[]; claimNames: string[]; missed?: unknown }>;
}

const TIMEOUT_SECONDS = 10;
/** As long as a sign-in may take, and some skew. */
const OLDEST_LOGIN_SECONDS = 20 * 60;

export const AUTH_NAMES = {
  basic: 'client_secret_basic',
  post: 'client_secret_post',
  'private-key': 'private_key_jwt',
  none: 'none',
} as const;

export function authMethod(
  service: SignInService,
  server: Pick<oidc.ServerMetadata, 'token_endpoint_auth_methods_supported'>,
): keyof typeof AUTH_NAMES {
  if (service.AUTH_METHOD) return service.AUTH_METHOD;
  if (service.SIGNING_KEY) return 'private-key';
  if (!service.CLIENT_SECRET) return 'none';
  return (server.token_endpoint_auth_methods_supported?.includes(AUTH_NAMES.basic) ?? true)
    ? 'basic'
    : 'post';
}

/** Also the OAuth error code, which is the only sign of a wrong secret or scope. */
export function describeFailure(error: unknown): Record<string, unknown> {
  const { error: code, cause } = (error ?? {}) as {
    error?: unknown;
    cause?: { parameters?: { error?: unknown } }[];
  };
  const oauth = /^[a-z_]{1,40}$/.exec(String(code ?? cause?.[0]?.parameters?.error ?? ''))?.[0];
  return { ...describeError(error), oauth };
}

/** A token that was made a moment ago is out of date only if a clock is wrong. */
export function isClockFailure(error: unknown): boolean {
  return error instanceof oidc.ClientError && error.code === 'OAUTH_JWT_TIMESTAMP_CHECK_FAILED';
}

/** Refuses settings that could never work, without calling the service. */
export async function createClient(service: SignInService, publicUrl: string): Promise<Client> {
  const clientId = requireSetting(service, 'CLIENT_ID', 'The service gives you one when you register.');
  const [[signing], decrypting] = [
    await clientKeys(service, 'SIGNING_KEY'),
    await clientKeys(service, 'DECRYPTION_KEY'),
  ];
  const methods = {
    basic: () =>
      oidc.ClientSecretBasic(requireSetting(service, 'CLIENT_SECRET', 'The service gives you one.')),
    post: () => oidc.ClientSecretPost(requireSetting(service, 'CLIENT_SECRET', 'The service gives you one.')),
    'private-key': () =>
      requireSetting(service, 'SIGNING_KEY', 'Name the file of your private key.') &&
      oidc.PrivateKeyJwt(signing as ClientKey),
    none: oidc.None,
  } as Record<keyof typeof AUTH_NAMES, () => oidc.ClientAuth>;
  methods[authMethod(service, {})]();
  const authenticate: oidc.ClientAuth = (server, ...rest) =>
    methods[authMethod(service, server)]()(server, ...rest);
  const execute: ((config: oidc.Configuration) => void)[] = [oidc.enableNonRepudiationChecks];
  // The setting allows plain HTTP on loopback only.
  if (service.issuer.protocol === 'http:') execute.push(oidc.allowInsecureRequests);
  if (decrypting.length > 0)
    execute.push((config) => oidc.enableDecryptingResponses(config, undefined, ...decrypting));
  const redirect_uri = `${publicUrl}/oidc/callback`;
  let known: oidc.Configuration | undefined;
  async function discover(): Promise<oidc.Configuration> {
    known ??= await oidc.discovery(service.issuer, clientId, undefined, authenticate, {
      execute,
      timeout: TIMEOUT_SECONDS,
    });
    return known;
  }

  return {
    keys: [signing ?? [], decrypting.slice(0, 1)].flat(),
    discover,
    async begin() {
      const [state, nonce, verifier] = [
        oidc.randomState(),
        oidc.randomNonce(),
        oidc.randomPKCECodeVerifier(),
      ];
      const pkce = {
        code_challenge: await oidc.calculatePKCECodeChallenge(verifier),
        code_challenge_method: 'S256',
      };
      // A fresh login, so that a parent's open session on a shared computer vouches for nobody.
      const fresh = { prompt: 'login', max_age: String(OLDEST_LOGIN_SECONDS) };
      const all = { ...fresh, ...service.PARAMS, redirect_uri, scope: service.SCOPES, state, nonce, ...pkce };
      // An empty value leaves a parameter out, for a service that refuses it.
      const parameters = Object.fromEntries(Object.entries(all).filter(([, value]) => value !== ''));
      return {
        url: oidc.buildAuthorizationUrl(await discover(), parameters).href,
        state,
        secrets: { verifier, nonce },
      };
    },
    async finish(query, state, { verifier, nonce }, now) {
      const config = await discover();
      const checks = {
        pkceCodeVerifier: verifier,
        expectedState: state,
        expectedNonce: nonce,
        idTokenExpected: true,
      };
      const tokens = await oidc.authorizationCodeGrant(config, new URL(redirect_uri + query), checks);
      const token = tokens.claims() as oidc.IDToken;
      // Against the service's own clock. One that leaves `auth_time` out cannot be checked.
      if (token.iat - (token.auth_time ?? token.iat) > OLDEST_LOGIN_SECONDS)
        throw new Refusal(
          'login_stale',
          'The service used an old login, although a fresh one was asked for.',
        );
      const factsOf = (claims: Record<string, unknown>): Fact[] =>
        factsIn(ageClaims(claims, service.AGE_CLAIM), now);
      let claims: Record<string, unknown> = token;
      let missed: unknown;
      if (factsOf(token)[0]?.born !== 'on' && config.serverMetadata().userinfo_endpoint) {
        try {
          claims = { ...token, ...(await oidc.fetchUserInfo(config, tokens.access_token, token.sub)) };
        } catch (error) {
          if (factsOf(token).length === 0) throw error;
          missed = error;
        }
      }
      return {
        identity: `${token.iss} ${token.sub}`,
        facts: factsOf(claims),
        claimNames: Object.keys(claims),
        missed,
      };
    },
  };
}
