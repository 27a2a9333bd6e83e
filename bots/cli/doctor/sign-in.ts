import { Refusal } from '../../../protocol/errors.js';
import { AUTH_NAMES, authMethod, createClient, describeFailure } from '../../provider/sources/oidc/client.js';
import { type SignInService, signInServices } from '../../provider/sources/oidc/settings.js';
import { publicUrlOf } from '../../provider/sources/web/visitor.js';
import type { Settings } from '../../runtime/settings/settings.js';
import type { Report } from './report.js';

/** Compares each sign-in service's settings with what the service says of itself. */

function wrong(message: string): never {
  throw new Refusal('sign_in_invalid', message);
}

async function checkService(
  report: Report,
  check: string,
  service: SignInService,
  publicUrl: string,
): Promise<void> {
  const { prefix, issuer } = service;
  const scopes = service.SCOPES.split(/\s+/);
  if (!scopes.includes('openid'))
    wrong(`${prefix}SCOPES must include openid, with spaces between the scopes.`);
  const client = await createClient(service, publicUrl);
  const config = await client.discover().catch((error) => {
    const { code, status } = describeFailure(error);
    const cause = status ?? error.cause?.status ?? error.cause?.code ?? code ?? 'no answer';
    return wrong(
      `Discovery at ${issuer.href} failed (${cause}). ${prefix}ISSUER must be exactly the issuer in the service's documentation.`,
    );
  });
  const server = config.serverMetadata();
  if (server.response_types_supported?.includes('code') === false)
    wrong('The service does not offer the code flow, so ofage cannot use it.');
  const method = authMethod(service, server);
  const offered = server.token_endpoint_auth_methods_supported ?? [AUTH_NAMES.basic];
  if (!offered.includes(AUTH_NAMES[method])) {
    const fix =
      method === 'none'
        ? `Set ${prefix}CLIENT_SECRET or ${prefix}SIGNING_KEY`
        : `Change ${prefix}AUTH_METHOD`;
    wrong(`The service takes ${offered.join(', ')}, and not ${AUTH_NAMES[method]}. ${fix}.`);
  }
  if (method === 'none' && !service.AUTH_METHOD)
    report.warn(
      check,
      `${prefix}CLIENT_SECRET is not set. If the client really has none, set ${prefix}AUTH_METHOD=none.`,
    );
  // A service need not list all that it supports, so these are only warnings.
  const compare = (what: string, wanted: string[], listed: string[] | undefined): void => {
    const unknown = wanted.filter((each) => listed?.includes(each) === false);
    if (unknown.length > 0)
      report.warn(check, `The service does not list ${unknown.join(', ')}. Check ${prefix}${what}.`);
  };
  compare('SCOPES', scopes, server.scopes_supported);
  compare('PARAMS', service.PARAMS?.acr_values?.split(' ') ?? [], server.acr_values_supported);
  if (
    !service.AGE_CLAIM &&
    server.claims_supported?.some((name) => /^(birthdate|age_over_\d+)$/.test(name)) === false
  )
    report.warn(
      check,
      `The service lists neither birthdate nor age_over_N. Name its age claim in ${prefix}AGE_CLAIM.`,
    );
}

export async function checkSignIns(report: Report, settings: Settings): Promise<void> {
  for (const service of signInServices(settings)) {
    const check = `Sign-in ${service.name}`;
    await report.attempt(
      check,
      () => checkService(report, check, service, publicUrlOf(settings)),
      () =>
        `Discovery agrees with the settings. Register ${settings.PUBLIC_URL}/oidc/callback with the service. Only a real sign-in tests the secret.`,
    );
  }
}
