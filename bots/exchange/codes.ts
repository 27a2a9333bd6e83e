import { randomInt } from 'node:crypto';

/** Short codes that people read out, type or compare. */

// Crockford's base 32: nothing that is easily mistaken for something else.
const CODE_ALPHABET = '0123456789ABCDEFGHJKMNPQRSTVWXYZ';

export function newCode(length: number): string {
  return Array.from({ length }, () => CODE_ALPHABET[randomInt(CODE_ALPHABET.length)]).join('');
}

export function readCode(typed: string): string {
  return typed
    .toUpperCase()
    .replaceAll('O', '0')
    .replace(/[IL]/g, '1')
    .replace(/[^0-9A-Z]/g, '');
}

/** What a discreet request has in place of its community's name. An older provider shows it as that name. */
export function newDiscreetName(): string {
  return `🔒 ${newCode(4)}`;
}

export function isDiscreetName(name: string): boolean {
  return /^🔒 [0-9A-Z]{4}$/u.test(name);
}
