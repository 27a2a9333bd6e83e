import { existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import { Refusal } from '../../../protocol/errors.js';
import { packageRoot } from '../../runtime/package-root.js';
import { unwritable } from './form.js';

export const UNIT = 'ofage.service';
export const START_UNIT = `Start it now and at every boot. \`journalctl -u ofage\` then shows what it says.
     sudo cp ${UNIT} /etc/systemd/system/ && sudo systemctl enable --now ofage`;

const HEADER =
  '# `ofage init --systemd` writes this file anew. Make your changes with `systemctl edit ofage`.';

interface Place {
  user: string;
  folder: string;
  node: string;
  main: string;
}

// systemd.syntax(7). `%` is special everywhere, quotes only in a command, and `$` only in its arguments.
const literal = (text: string): string => text.replaceAll('%', '%%');
const quoted = (text: string): string => `"${literal(text).replace(/["\\]/g, '\\$&')}"`;

function unitFor({ user, folder, node, main }: Place): string {
  if (/\p{Cc}/u.test(folder + node + main) || /[\s\\]$/.test(folder) || /["'\\]/.test(node))
    throw new Refusal(
      'path_unusable',
      'systemd cannot name this folder, or that of Node. Give it a plainer name.',
    );
  return `${HEADER}
[Unit]
Description=ofage age checks
Wants=network-online.target
After=network-online.target

[Service]
User=${literal(user)}
WorkingDirectory=${literal(folder)}
ExecStart=${quoted(node)} ${quoted(main).replaceAll('$', '$$$$')} start
Restart=on-failure
RestartSec=5
# Signal only ofage, which stops Postgres after its jobs have finished.
KillMode=mixed
TimeoutStopSec=60

[Install]
WantedBy=multi-user.target
`;
}

/** The service runs as whoever owns `.env`, also when this is run with sudo. */
export function writeUnit(): void {
  if (existsSync(UNIT) && !readFileSync(UNIT, 'utf8').startsWith(HEADER))
    throw new Refusal(
      'unit_exists',
      `${UNIT} is your own, and was left alone. Move it away, and run \`ofage init --systemd\`.`,
    );
  const { uid } = statSync('.env');
  const unit = unitFor({
    user: uid === process.getuid?.() ? userInfo().username : String(uid),
    folder: process.cwd(),
    node: process.execPath,
    main: join(packageRoot, 'dist/bots/cli/main.js'),
  });
  try {
    writeFileSync(UNIT, unit);
  } catch (error) {
    throw unwritable(UNIT, error);
  }
}
