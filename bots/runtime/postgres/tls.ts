import { Refusal } from '../../../protocol/errors.js';

/** pg takes these modes as `verify-full`, and prints a long warning unless the URL says so. */
export function withExactSslMode(url: string): string {
  if (/[?&]uselibpqcompat=true(&|$)/.test(url)) return url;
  return url.replace(/([?&]sslmode=)(prefer|require|verify-ca)(?=&|$)/g, '$1verify-full');
}

const NO_VERIFY = 'use sslmode=no-verify, which encrypts but does not check who answers';

/** Undefined if encryption is not the cause. */
export function explainTls(
  { code = '', message }: NodeJS.ErrnoException,
  server: string,
): Refusal | undefined {
  const refusal = (text: string): Refusal => new Refusal('database_tls_failed', `${server} ${text}.`);
  if (code === 'ERR_TLS_CERT_ALTNAME_INVALID')
    return refusal(
      `has a certificate for another name. In DATABASE_URL, use the host name on it, or ${NO_VERIFY}`,
    );
  if (code === 'CERT_HAS_EXPIRED' || code === 'CERT_NOT_YET_VALID')
    return refusal(
      `has a certificate that is not valid today. Check this machine's clock, have it renewed, or ${NO_VERIFY}`,
    );
  if (/CERT|^UNABLE_TO_/.test(code))
    return refusal(
      `has a certificate that this machine does not trust (${code}). Download your host's CA certificate and ` +
        `end DATABASE_URL with ?sslmode=verify-full&sslrootcert=/path/to/ca.pem, or ${NO_VERIFY}`,
    );
  if (message.includes('does not support SSL'))
    return refusal(
      'offers no encryption. Turn on ssl there or, on a network that you trust, use sslmode=disable in DATABASE_URL',
    );
  return undefined;
}
