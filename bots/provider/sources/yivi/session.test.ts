import { expect, test } from 'vitest';
import { pair } from './session.js';

test.each([
  ['0123', 'CONNECTED'],
  [' 01 23', 'CONNECTED'],
  ['٠١٢٣', 'CONNECTED'],
  ['０１２３', 'CONNECTED'],
  ['123', 'PAIRING'],
])('typing %s for 0123 leads to %s', (typed, status) => {
  expect(pair({ status: 'PAIRING', app: 'a', via: 'qr', pin: '0123', tries: 0 }, typed).status).toBe(status);
});
