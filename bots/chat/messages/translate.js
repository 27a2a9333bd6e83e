// `npm run texts` writes en.json, the base file for translators. `npm run texts -- de` lists what de.json lacks.
import { readFileSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';

const { outputFiles } = await build({
  stdin: {
    contents:
      "export { english as chat } from './say.js'; export { en as wallet } from '../../wallet/texts/en.js';",
    resolveDir: import.meta.dirname,
  },
  bundle: true,
  format: 'esm',
  write: false,
});
const english = { ...(await import(`data:text/javascript,${encodeURIComponent(outputFiles[0].text)}`)) };
const fileOf = (language) => new URL(`translations/${language}.json`, import.meta.url);
const language = process.argv[2];

if (language) {
  const texts = JSON.parse(readFileSync(fileOf(language), 'utf8'));
  const lacking = Object.entries(english).map(([part, all]) => [
    part,
    Object.fromEntries(Object.entries(all).filter(([key]) => !texts[part]?.[key]?.trim())),
  ]);
  console.log(JSON.stringify(Object.fromEntries(lacking), null, 2));
} else writeFileSync(fileOf('en'), `${JSON.stringify(english, null, 2)}\n`);
