import { missingSetting, type Settings } from '../../../runtime/settings/settings.js';
import type { SignInSettings } from '../../../runtime/settings/sign-in.js';

export interface SignInService extends SignInSettings {
  /** For buttons and links. Empty for the one that plain `OIDC_ISSUER` names. */
  key: string;
  name: string;
  issuer: URL;
}

export function signInServices({ signIns }: Pick<Settings, 'signIns'>): SignInService[] {
  return signIns.map((each) => {
    const issuer = new URL(each.ISSUER ?? '');
    return {
      ...each,
      key: each.prefix.slice('OIDC_'.length, -1),
      name: each.NAME ?? issuer.hostname,
      issuer,
    };
  });
}

export function requireSetting(
  service: SignInService,
  name: 'CLIENT_ID' | 'CLIENT_SECRET' | 'SIGNING_KEY',
  fix: string,
): string {
  return service[name] ?? missingSetting(`${service.prefix}${name}` as `OIDC_${string}`, fix);
}
