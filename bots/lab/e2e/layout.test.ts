import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { packageRoot } from '../../runtime/package-root.js';

/** Imports run down this list, and folders on one line import nothing from each other. Biome forbids circles. */
const LAYERS = [
  'cli',
  'lab',
  'app',
  'discord telegram',
  'consumer provider api',
  'exchange',
  'chat',
  'runtime',
  'wallet',
  'protocol',
];
/** Modules that only some folders may import. */
const RESERVED: [RegExp, string][] = [
  [/^(discord\.js|@discordjs\/)/, 'discord'],
  [/^(grammy|@grammyjs\/)/, 'telegram'],
  [/^(pg$|@prisma\/|graphile-worker)/, 'cli lab runtime'],
  [/^bots\/runtime\/secrets\//, 'cli lab app discord telegram consumer provider exchange runtime'],
];

const folderOf = (path: string) => path.replace(/^bots\//, '').split('/')[0]!;
const depthOf = (folder: string) => LAYERS.findIndex((line) => line.split(' ').includes(folder));

function mayImport(file: string, module: string) {
  const relative = module.startsWith('.');
  const target = relative ? join(dirname(file), module) : module;
  const [from, to] = [folderOf(file), folderOf(target)];
  if (RESERVED.some(([pattern, folders]) => pattern.test(target) && !folders.split(' ').includes(from)))
    return false;
  // The page runs in a browser, so nothing that runs in Node imports it.
  if (relative && to === 'wallet') return from === to;
  return !relative || from === to || (depthOf(from) >= 0 && depthOf(from) < depthOf(to));
}

test('imports run one way', () => {
  const imports = ['bots', 'protocol']
    .flatMap((top) =>
      readdirSync(join(packageRoot, top), { recursive: true }).map((path) => `${top}/${path}`),
    )
    .filter((file) => file.endsWith('.ts') && !/\.test\.ts$|\/(e2e|generated)\//.test(file))
    .flatMap((file) =>
      [...readFileSync(join(packageRoot, file), 'utf8').matchAll(/(?:from |import[ (])'([^']+)'/g)].map(
        ([, module]) => [file, module!] as const,
      ),
    );
  expect(imports.length).toBeGreaterThan(1000);
  expect(imports.filter(([file, module]) => !mayImport(file, module))).toEqual([]);
});

test.each([
  ['bots/consumer/bot.ts', '../provider/bot.js'],
  ['bots/runtime/log.ts', '../chat/chat.js'],
  ['bots/app/app.ts', 'grammy'],
  ['bots/api/keys.ts', '../runtime/secrets/vault.js'],
  ['bots/wallet/main.ts', '../runtime/log.js'],
  ['bots/app/app.ts', '../wallet/main.js'],
  ['protocol/age.ts', '../bots/runtime/log.js'],
])('%s may not import %s', (file, module) => {
  expect(mayImport(file, module)).toBe(false);
});

test("the contributors' page lists every folder", () => {
  const page = readFileSync(join(packageRoot, 'docs/contributing.md'), 'utf8');
  const listed = [...page.matchAll(/^\| (`bots\/.*?) \|/gm)].flatMap(([, cell]) =>
    cell!.match(/(?<=bots\/)\w+/g),
  );
  expect(listed.sort()).toEqual(readdirSync(join(packageRoot, 'bots')).sort());
});
