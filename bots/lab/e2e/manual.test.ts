import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { mkdir, mkdtemp, rm, symlink, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { text } from 'node:stream/consumers';
import { expect, onTestFinished, test, vi } from 'vitest';
import { packageRoot } from '../../runtime/package-root.js';
import { bin } from './support/cli.js';
import { createDatabase } from './support/database.js';
import { freePort } from './support/ports.js';

// docs/contributing.md says how a page marks its examples.

const FENCE = /^```(.*)\n([\s\S]*?)^```$/gm;
// A page starts up to ten processes, and proofs are slow on a busy machine.
const TIMEOUT_MS = 120_000;
vi.setConfig({ testTimeout: TIMEOUT_MS });

const pages = [
  'README.md',
  ...readdirSync(join(packageRoot, 'docs')).flatMap((name) => (name.endsWith('.md') ? `docs/${name}` : [])),
];

const read = (page: string) => readFileSync(join(packageRoot, page), 'utf8');
const proseOf = (page: string) => read(page).replace(FENCE, '');
const blocksOf = (page: string, marker: RegExp) =>
  [...read(page).matchAll(FENCE)].flatMap(([, info, code]) => (marker.test(info!) ? code! : []));

/** As GitHub makes them. */
const anchorsOf = (page: string) =>
  [...proseOf(page).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading!
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-'),
  );

const linksOf = (page: string) =>
  [...proseOf(page).matchAll(/(?:\]\(|src=")(?!\w+:)([^)"#]*)(?:#([^)"]*))?/g)].map(([, path, anchor]) => ({
    page,
    target: path ? join(dirname(page), path) : page,
    anchor,
  }));

test('every relative link leads to a file, and to a heading in it', () => {
  const links = pages.flatMap(linksOf);
  expect(links.length).toBeGreaterThan(100);
  const broken = links.filter(
    ({ target, anchor }) =>
      !existsSync(join(packageRoot, target)) || (anchor && !anchorsOf(target).includes(anchor)),
  );
  expect(broken).toEqual([]);
});

test('the README lists every page', () => {
  const listed = linksOf('README.md').map(({ target }) => target);
  expect(pages.filter((page) => page !== 'README.md' && !listed.includes(page))).toEqual([]);
});

/** Runs a file in an empty folder, with the two links that `npm link` makes. That would also rebuild `dist`. */
async function run(program: string, name: string, source: string) {
  const folder = await mkdtemp(join(tmpdir(), 'ofage-manual-'));
  onTestFinished(() => rm(folder, { recursive: true, force: true }));
  for (const [target, parent] of Object.entries({ [bin]: 'bin', [packageRoot]: 'node_modules' })) {
    await mkdir(join(folder, parent));
    await symlink(target, join(folder, parent, 'ofage'));
  }
  await writeFile(join(folder, name), source);
  const child = spawn(program, [name], {
    cwd: folder,
    detached: true,
    env: {
      PATH: [join(folder, 'bin'), dirname(process.execPath), process.env.PATH].join(delimiter),
      HOME: folder,
      TMPDIR: folder,
      PORT: String(await freePort()),
      DATABASE_URL: await createDatabase(),
      WALLET_PASSPHRASE: 'correct horse battery',
    },
  });
  const closed = once(child, 'close');
  // The whole group, since an example that hangs may have started a server.
  const timer = setTimeout(() => process.kill(-child.pid!, 'SIGKILL'), TIMEOUT_MS - 5000);
  // The reader agrees when a wallet asks for consent.
  child.stdin.on('error', () => {}).end('yes\n');
  const [stdout, stderr, [code]] = await Promise.all([text(child.stdout), text(child.stderr), closed]);
  clearTimeout(timer);
  return { stdout, stderr, code };
}

const withExamples = (marker: RegExp) => pages.filter((page) => blocksOf(page, marker).length > 0);
const [SHELL, LIBRARY] = [/^sh run$/, /^js run$/];

test('the pages that teach by example have theirs marked', () => {
  const named = (...names: string[]) => expect.arrayContaining(names.map((name) => `docs/${name}.md`));
  expect(withExamples(SHELL)).toEqual(named('credential-tools', 'protocol', 'sources'));
  expect(withExamples(/^js$/)).toEqual([]);
  expect(withExamples(LIBRARY)).toEqual(named('credential-tools', 'protocol'));
});

test.each(withExamples(SHELL))('the commands in %s work as written', async (page) => {
  const lines = [
    `set -uo pipefail; trap 'echo "exit $? at line $LINENO" >&2' ERR`,
    ...blocksOf(page, SHELL).join('').split('\n'),
    'echo "the end" >&2',
  ];
  const { stdout, stderr } = await run('bash', 'example.sh', lines.join('\n'));
  const refusals = lines.flatMap((line, index) =>
    /#.*\bexit 1$/.test(line) ? `exit 1 at line ${index + 1}` : [],
  );
  expect(stderr.match(/exit \d+ at line \d+/g) ?? [], stderr).toEqual(refusals);
  expect(stderr).toContain('the end');
  const shown = blocksOf(page, / output$/);
  expect(shown).not.toEqual([]);
  for (const part of shown.flatMap((block) => block.trim().split(/…|\n/))) expect(stdout).toContain(part);
});

test.each(withExamples(LIBRARY))('the code in %s prints what its comments say', async (page) => {
  for (const source of blocksOf(page, LIBRARY)) {
    const printed = [...source.matchAll(/^console\.log\(.*\); \/\/ (.*)/gm)].map(([, line]) => `${line}\n`);
    expect(printed).not.toEqual([]);
    expect(await run(process.execPath, 'example.mjs', source)).toMatchObject({
      stdout: printed.join(''),
      code: 0,
    });
  }
});
