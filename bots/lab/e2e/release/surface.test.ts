import { readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { newIssuer } from '../../sandbox/age-app/issuer.js';
import { pemFile } from '../support/issuer-lists.js';
import { freePort } from '../support/ports.js';
import { useWorld } from '../support/world.js';
import { surfaceOf } from './surface.js';

const PORT = String(await freePort());
const url = `http://127.0.0.1:${PORT}`;
const { world } = await useWorld({
  PORT,
  PUBLIC_URL: url,
  TELEGRAM_WEBHOOK_URL: url,
  ALLOWED_CONSUMERS: '*',
  AGE_APP_ISSUERS: pemFile(newIssuer('Issuer')),
  YIVI: 'true',
  YIVI_SCHEME_URL: url,
  OIDC_ISSUER: url,
  OIDC_CLIENT_ID: 'ofage',
});

const file = new URL('surface.txt', import.meta.url);
const listed = () => readFileSync(file, 'utf8').split('\n').filter(Boolean);

test('nothing that was released has disappeared', async () => {
  const offered = await surfaceOf(world);
  expect(listed().filter((line) => !offered.includes(line))).toEqual([]);
});

test('all that is offered is on the list: ADD_TO_SURFACE=1 adds it', async () => {
  const offered = await surfaceOf(world);
  if (process.env.ADD_TO_SURFACE)
    writeFileSync(file, `${[...new Set([...listed(), ...offered])].sort().join('\n')}\n`);
  const known = listed();
  expect(offered.filter((line) => !known.includes(line))).toEqual([]);
});
