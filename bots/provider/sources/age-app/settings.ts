import type { Settings } from '../../../runtime/settings/settings.js';

export function namesIssuers({ AGE_APP_ISSUERS, AGE_APP_LIST_URL }: Settings): boolean {
  return Boolean(AGE_APP_ISSUERS || AGE_APP_LIST_URL);
}

export function takesAgeApps(settings: Settings): boolean {
  return settings.PUBLIC_URL !== undefined && namesIssuers(settings);
}
