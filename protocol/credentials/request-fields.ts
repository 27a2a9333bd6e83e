import { z } from 'zod';
import { idField } from './envelope.js';
import { nameField } from './subjects.js';

const MAX_LABEL = 300;
const LOOPBACK = ['localhost', '127.0.0.1', '[::1]'];

/** A wallet shows these next to a consent prompt, so they must not move the cursor or reorder text. */
export function label(text: string): string {
  return text.slice(0, MAX_LABEL).replace(/[\p{Cc}\p{Cs}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu, ' ');
}

function isSafeCallback(text: string): boolean {
  if (!URL.canParse(text)) return false;
  const { protocol, hostname, username, password } = new URL(text);
  if (username || password) return false;
  return protocol === 'https:' || (protocol === 'http:' && LOOPBACK.includes(hostname));
}

export const callbackField = idField.refine(isSafeCallback);
export const fieldsField = z.array(nameField).max(50);
