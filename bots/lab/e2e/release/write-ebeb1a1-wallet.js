// Has the wallet's page of a built checkout of ebeb1a1 keep credentials, and prints all that it left in IndexedDB.
// node write-ebeb1a1-wallet.js CHECKOUT CHROMIUM > ebeb1a1-wallet.json
import { once } from 'node:events';
import { createServer } from 'node:net';
import { chromium } from 'playwright-core';
import { openRelease } from './writer.js';

const [checkout, executablePath] = process.argv.slice(2);
const { world, load, close } = await openRelease(checkout);
const { signerFor } = await load('protocol/credentials/did.js');
const { issueCredential } = await load('protocol/credentials/issue.js');
const { generateKey } = await load('protocol/keys.js');

const probe = createServer().listen(0, '127.0.0.1');
await once(probe, 'listening');
const { port } = probe.address();
await once(probe.close(), 'close');
await world.start({ PUBLIC_URL: `http://127.0.0.1:${port}`, PORT: String(port) });

const browser = await chromium.launch({ executablePath });
const page = await browser.newPage({ locale: 'en-GB' });
await page.goto(`http://127.0.0.1:${port}/wallet/`);

async function press(name) {
  await page.getByRole('button', { name, exact: true }).click();
  await page.locator('main[aria-busy=false]').waitFor();
}

async function add(content) {
  await press('Scan or add');
  const file = { name: 'credential.txt', mimeType: 'text/plain', buffer: Buffer.from(content) };
  await page.locator('input[type=file]').setInputFiles(file);
  await press('Add to wallet');
}

const passphrase = 'correct horsé battery';
await press('Create a wallet');
for (const label of ['New passphrase', 'Once more']) await page.getByLabel(label).fill(passphrase);
await press('Continue');
await page.getByRole('checkbox').check();
const phrase = (await page.getByRole('listitem').allInnerTexts()).join(' ');
await press('Continue');
const [did] = /did:key:\w+/.exec(await page.locator('main').innerText());

const issuer = signerFor(generateKey());
const clubs = { paseto: 'Chess Club', jwt: 'Rowing Club', 'json-ld': 'Garden Club' };
for (const [format, organizationName] of Object.entries(clubs)) {
  const subject = { organizationName, startDate: '2020-01-01', activeMember: true };
  const options = { format, issuer, subjectId: did, subject, now: world.now(), revocable: false };
  await add((await issueCredential({ ...options, type: 'MembershipCredential' })).text);
}

const person = world.discord.addPerson('Member');
await person.press(await person.command('provider', 'enroll', { date: '1990-01-15' }), "Yes, that's right");
const issued = await person.press(await person.command('provider', 'credential'), 'Make my pass');
const [pass] = /ey[\w.-]{99,}/.exec(issued.text);
await add(pass);
const offer = await person.command('provider', 'credential', { zk: true });
await add((await person.press(offer, 'Make my credential')).files[0].data);
await Promise.all([page.waitForEvent('download'), press('Save a backup')]);
await press('I have the file');

const databases = await page.evaluate(async () => {
  const result = (request) =>
    new Promise((resolve) => request.addEventListener('success', () => resolve(request.result)));
  const found = [];
  for (const { name, version } of await indexedDB.databases()) {
    const [database, stores] = [await result(indexedDB.open(name)), {}];
    for (const each of database.objectStoreNames) {
      const store = database.transaction(each).objectStore(each);
      const [keys, values] = await Promise.all([store.getAllKeys(), store.getAll()].map(result));
      stores[each] = keys.map((key, index) => [key, values[index]]);
    }
    found.push({ name, version, stores });
  }
  return found;
});
const story = { endedAt: world.now(), passphrase, phrase, did, issuer: issuer.id, pass };
await browser.close();
await close();
console.log(JSON.stringify({ ...story, databases }));
