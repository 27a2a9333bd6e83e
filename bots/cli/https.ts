import { join } from 'node:path';
import { inImage, packageRoot } from '../runtime/package-root.js';

/** How to put our `Caddyfile` in front of the listener. Lines after the first are indented, for a numbered list. */
export function httpsSteps(publicUrl: string): string {
  const { origin, hostname, pathname, protocol } = new URL(publicUrl);
  if (protocol !== 'https:') return `${origin} works only on this machine. Members need an https:// address.`;
  if (pathname !== '/')
    return `Have your web server pass ${publicUrl}/ on to ofage, without ${pathname}. See "HTTPS" in docs/operator.md.`;
  const first = `Point ${hostname} at this machine in DNS, open ports 80 and 443, and start Caddy for HTTPS:`;
  const commands = inImage
    ? ['docker compose --profile https up --detach']
    : [
        'sudo apt install caddy',
        `sed 's|{$PUBLIC_URL}|${origin}|' '${join(packageRoot, 'Caddyfile')}' | sudo tee /etc/caddy/Caddyfile`,
        'sudo systemctl reload caddy',
      ];
  const last =
    'If this machine already serves a site, or you use a tunnel, see "HTTPS" in docs/operator.md instead.';
  return `${first}\n     ${commands.join(' &&\n     ')}\n   ${last}`;
}
