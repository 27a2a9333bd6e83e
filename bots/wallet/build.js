// Bundles the page into dist/wallet, a flat folder that any web host can serve.
import { createHash } from 'node:crypto';
import { copyFileSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join, parse } from 'node:path';
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';
import { drawIcon } from './icon.js';

const here = (path) => join(import.meta.dirname, path);
const out = (name = '') => join(here('../../dist/wallet'), name);

// Imported as one object, zod comes whole, with its messages in fifty languages. As a namespace, what is unused drops out.
const trimZod = {
  name: 'trim-zod',
  setup({ onLoad }) {
    onLoad({ filter: /\.ts$/ }, ({ path }) => ({
      loader: 'ts',
      contents: readFileSync(path, 'utf8').replace("import { z } from 'zod'", "import * as z from 'zod'"),
    }));
  },
};

/** `required` is the file that stands in for `node:module`. */
function bundle(entryPoints, required, options) {
  return build({
    entryPoints,
    outdir: out(),
    bundle: true,
    minify: true,
    format: 'esm',
    target: 'es2022',
    charset: 'utf8',
    logLevel: 'warning',
    inject: [here('node/buffer.ts')],
    plugins: [trimZod],
    alias: {
      'node:crypto': here('node/crypto.ts'),
      'node:util': here('node/util.ts'),
      'node:worker_threads': here('node/worker-threads.ts'),
      'node:module': here(required),
    },
    ...options,
  });
}

/** The wallet's part of each translation, as a module. A damaged file leaves its language in English. */
function readTexts() {
  const folder = here('../chat/messages/translations');
  return readdirSync(folder).flatMap((name) => {
    try {
      const { wallet } = JSON.parse(readFileSync(join(folder, name), 'utf8'));
      return wallet && name !== 'en.json'
        ? [[parse(name).name, `export default ${JSON.stringify(wallet)};`]]
        : [];
    } catch (error) {
      console.error(`${name} is damaged, so the wallet will use English: ${error.message}`);
      return [];
    }
  });
}

const texts = readTexts();
const define = { LANGUAGES: JSON.stringify(texts.map(([language]) => language)) };
rmSync(out(), { recursive: true, force: true });
await Promise.all([
  bundle([here('main.ts'), here('style.css')], 'node/require-contexts.ts', { splitting: true, define }),
  bundle([here('../../protocol/zk/worker.ts')], 'node/require-dock.ts'),
]);
for (const name of ['index.html', 'app.webmanifest']) copyFileSync(here(name), out(name));
for (const [language, code] of texts) writeFileSync(out(`texts-${language}.js`), code);
for (const size of [192, 512]) writeFileSync(out(`icon-${size}.png`), drawIcon(size));

const files = readdirSync(out()).sort();
const version = files.reduce((hash, name) => hash.update(readFileSync(out(name))), createHash('sha256'));
await build({
  entryPoints: [here('offline.ts')],
  outdir: out(),
  bundle: true,
  minify: true,
  define: { FILES: JSON.stringify(files), VERSION: JSON.stringify(version.digest('hex').slice(0, 16)) },
});
for (const name of files.filter((each) => /\.(js|css)$/.test(each)))
  writeFileSync(out(`${name}.gz`), gzipSync(readFileSync(out(name))));
