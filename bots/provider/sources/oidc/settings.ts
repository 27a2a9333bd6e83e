import { missingSetting, type Settings } from '../../../runtime/settings/settings.js';

interface OidcSettings {
  issuer: URL;
  clientId: string;
  publicUrl: string;
}

export function serviceName({ OIDC_NAME, OIDC_ISSUER = '' }: Settings): string {
  return OIDC_NAME ?? new URL(OIDC_ISSUER).hostname;
}

export function oidcSettings({ OIDC_ISSUER, OIDC_CLIENT_ID, PUBLIC_URL }: Settings): OidcSettings {
  return {
    issuer: new URL(
      OIDC_ISSUER ?? missingSetting('OIDC_ISSUER', "Set it to the identity service's issuer URL."),
    ),
    clientId:
      OIDC_CLIENT_ID ??
      missingSetting('OIDC_CLIENT_ID', 'The identity service gives you one when you register.'),
    publicUrl:
      PUBLIC_URL ??
      missingSetting('PUBLIC_URL', 'The identity service needs an https:// address to send people back to.'),
  };
}
