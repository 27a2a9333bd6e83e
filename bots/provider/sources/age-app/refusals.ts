import { Refusal } from '../../../../protocol/errors.js';

/** Why an app's response was refused, and the page that the member then sees. */
export const PAGE_OF_CODE = {
  response_malformed: 'pageUnreadable',
  response_too_large: 'pageUnreadable',
  doctype_wrong: 'pageUnreadable',
  signature_invalid: 'pageUnreadable',
  attestation_expired: 'pageExpired',
  clock_wrong: 'pageClock',
  issuer_untrusted: 'pageUntrusted',
  age_missing: 'ageAppNoAnswer',
  app_declined: 'ageAppNoAnswer',
  request_closed: 'pageStale',
  trust_unavailable: 'pageUnavailable',
} as const;

export type ResponseCode = keyof typeof PAGE_OF_CODE;

export const isResponseCode = (code: string): code is ResponseCode => Object.hasOwn(PAGE_OF_CODE, code);

/** The message is logged, so it never quotes the response. */
export function refuseResponse(code: ResponseCode, message: string): never {
  throw new Refusal(code, message);
}

/** For a library's parser, whose own errors may quote what it was given. */
export async function readOrRefuse<T>(what: string, read: () => T | Promise<T>): Promise<T> {
  try {
    return await read();
  } catch (error) {
    if (error instanceof Refusal) throw error;
    return refuseResponse('response_malformed', `${what} cannot be read.`);
  }
}
