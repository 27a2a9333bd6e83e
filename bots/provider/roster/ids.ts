import { after, DAY } from '../../../protocol/time.js';
import { idOf, platformOf } from '../../chat/chat.js';
import { RANK } from './heading.js';
import type { Cell, Column, Fault } from './table.js';

/** A spreadsheet keeps this many digits of a number. A Discord id has 17 to 20. */
export const KEPT_DIGITS = 15;
const DIGITS = { discord: /^[1-9]\d{16,19}$/, telegram: /^[1-9]\d{0,15}$/ };
/** Ids may grow longer, but today a longer number is more likely a phone's, with its country code. */
export const USUAL_TELEGRAM_DIGITS = 10;
export const RETYPE = 'Format the column as text, then enter the ids again from their source.';
const ROUNDED = { fault: `holds an id that a spreadsheet has rounded. ${RETYPE}` };
const NOT_AN_ID = {
  discord:
    'is not a Discord id, which has 17 to 20 digits. A username or tag will not do: turn on Developer Mode in Discord, right-click the person and choose Copy User ID.',
  telegram:
    "is not a Telegram id. A username or phone number will not do: in Telegram Desktop, turn on Show Peer IDs under the experimental settings, and open the person's profile.",
};

export const NO_PLATFORM = {
  fault:
    'does not say which platform the id is for. Write discord:<id> or telegram:<id>, or name the column with --discord-column or --telegram-column.',
};
const MAYBE_PHONE = {
  fault:
    'may hold a phone number. If these are ids, head the column "Telegram ID" or name it with --telegram-column.',
};

export interface Id {
  account: string;
  /** Set when the cell held nothing else, so that a spreadsheet may have taken it for a number. */
  bare?: string;
}

/** Without invisible marks, and without the `'…` or `="…"` that make a spreadsheet keep text as it is. */
export function plainText(text: string): string {
  const visible = text
    .normalize('NFKC')
    .replace(/\p{Cf}/gu, '')
    .trim();
  return visible.replace(/^=?["'‘’“”]+|["'‘’“”]$/g, '').trim();
}

/** A Discord id starts with the milliseconds since this. */
const DISCORD_EPOCH = Date.UTC(2015, 0);
/** Anything lower is an example, such as 456. */
const LEAST_TELEGRAM_ID = 1000;

/** Why a well-formed account cannot be anybody's, if so. */
export function whyNobodys(account: string, now: Date): string | undefined {
  const [platform, id] = [platformOf(account), idOf(account)];
  if (!DIGITS[platform].test(id)) return NOT_AN_ID[platform];
  if (platform === 'telegram') return Number(id) < LEAST_TELEGRAM_ID ? NOT_AN_ID.telegram : undefined;
  const isFuture = Number(BigInt(id) >> 22n) + DISCORD_EPOCH > +after(now, DAY);
  return isFuture ? 'is higher than any id that Discord has given out. Copy it again.' : undefined;
}

export function readId(cell: Cell, { role, rank }: Column): Id | Fault {
  if (typeof cell !== 'string' && 'number' in cell && cell.number >= 10 ** KEPT_DIGITS) return ROUNDED;
  const written = typeof cell === 'string' ? cell.trim() : 'number' in cell ? String(cell.number) : '';
  const text = plainText(written).replace(/^<@!?(\d+)>$/, 'discord:$1');
  const [, prefix, value = ''] = /^(?:(discord|telegram)\s*:\s*)?(.*)$/s.exec(text.toLowerCase()) ?? [];
  if (/^\d([.,]\d+)?e\+?\d+$|^\d{16,}[.,]0+$/.test(value)) return ROUNDED;
  const platform = prefix ?? role;
  if (platform !== 'discord' && platform !== 'telegram') return NO_PLATFORM;
  // As a number format shows it: 123,456,789 or 123456789.0.
  const digits = /^\d{1,3}([,.' ’]\d{3}){2,}$/.test(value)
    ? value.replace(/\D/g, '')
    : value.replace(/[.,]00?$/, '');
  if (!DIGITS[platform].test(digits)) return { fault: NOT_AN_ID[platform] };
  const saysId = prefix !== undefined || rank > RANK.platform;
  if (platform === 'telegram' && !saysId && digits.length > USUAL_TELEGRAM_DIGITS) return MAYBE_PHONE;
  return { account: `${platform}:${digits}`, bare: written === value ? digits : undefined };
}
