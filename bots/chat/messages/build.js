// Copies each language's command descriptions to dist/descriptions, so that a start reads no whole file.
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const from = join(import.meta.dirname, 'translations');
const to = join(import.meta.dirname, '../../../dist/descriptions');

rmSync(to, { recursive: true, force: true });
mkdirSync(to, { recursive: true });
for (const name of readdirSync(from)) {
  try {
    const { chat = {} } = JSON.parse(readFileSync(join(from, name), 'utf8'));
    const texts = Object.entries(chat).filter(([key]) => /(Command|Option)$/.test(key));
    writeFileSync(join(to, name), JSON.stringify({ chat: Object.fromEntries(texts) }));
  } catch (error) {
    console.error(`${name} is damaged, so the bots will use English: ${error.message}`);
  }
}
