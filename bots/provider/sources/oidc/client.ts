import * as oidc from 'openid-client';
import { z } from 'zod';
import type { Settings } from '../../../runtime/settings/settings.js';
import { oidcSettings } from './settings.js';

/** The code flow with PKCE, state and nonce. No token leaves this file. */

export const secretsSchema = z.object({ verifier: z.string(), nonce: z.string() });
type Secrets = z.infer<typeof secretsSchema>;

interface IdentityService {
  begin(): Promise<{ url: string; state: string; secrets: Secrets }>;
  finish(
    query: string,
    state: string,
    secrets: Secrets,
  ): Promise<{ identity: string; claims: Record<string, unknown> }>;
}

const TIMEOUT_SECONDS = 10;

export function identityService(settings: Settings): IdentityService {
  const { issuer, clientId, publicUrl } = oidcSettings(settings);
  const redirect_uri = `${publicUrl}/oidc/callback`;
  const secret = settings.OIDC_CLIENT_SECRET;
  const authenticate: oidc.ClientAuth = (server, ...rest) => {
    const basic = server.token_endpoint_auth_methods_supported?.includes('client_secret_basic') ?? true;
    (secret ? (basic ? oidc.ClientSecretBasic : oidc.ClientSecretPost)(secret) : oidc.None())(
      server,
      ...rest,
    );
  };
  // The setting allows plain HTTP on loopback only.
  const execute = [
    oidc.enableNonRepudiationChecks,
    ...(issuer.protocol === 'http:' ? [oidc.allowInsecureRequests] : []),
  ];
  let known: oidc.Configuration | undefined;
  async function discover(): Promise<oidc.Configuration> {
    known ??= await oidc.discovery(issuer, clientId, undefined, authenticate, {
      execute,
      timeout: TIMEOUT_SECONDS,
    });
    return known;
  }

  return {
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
      const parameters = {
        redirect_uri,
        scope: settings.OIDC_SCOPES,
        prompt: 'login',
        state,
        nonce,
        ...pkce,
      };
      return {
        url: oidc.buildAuthorizationUrl(await discover(), parameters).href,
        state,
        secrets: { verifier, nonce },
      };
    },
    async finish(query, state, { verifier, nonce }) {
      const config = await discover();
      const checks = {
        pkceCodeVerifier: verifier,
        expectedState: state,
        expectedNonce: nonce,
        idTokenExpected: true,
      };
      const tokens = await oidc.authorizationCodeGrant(config, new URL(redirect_uri + query), checks);
      const claims = tokens.claims() as oidc.IDToken;
      const askMore = !claims.birthdate && config.serverMetadata().userinfo_endpoint;
      const more = askMore ? await oidc.fetchUserInfo(config, tokens.access_token, claims.sub) : {};
      return { identity: `${claims.iss} ${claims.sub}`, claims: { ...claims, ...more } };
    },
  };
}
