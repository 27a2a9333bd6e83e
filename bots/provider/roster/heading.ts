import { withoutAccents } from '../sources/months.js';
import { takeFormat } from './heading-format.js';
import type { Heading, Role, Spellings } from './table.js';
import { ADVICE, HINTS, OTHERS, piecesOf, type Sense, sensesOf } from './vocabulary.js';

/**
 * What one heading says. No list could hold everyone and everything that is not the member, so a heading
 * counts as the member's only when every word of it is known.
 */

const LONGEST_WORD = 30;
const REMARK = /[([][^)\]]*[)\]]?|(?<=[?:\n]|\s[-–—]\s)[^([]+/g;

/** A higher rank wins the role: "Discord ID" over "Discord", and either over a club's own "ID". */
export const RANK = { named: 6, platformId: 5, platform: 4, account: 3, userId: 2, vague: 1 };

function wordsOf(text: string): string[] {
  return (text.match(/\p{L}+/gu) ?? []).flatMap((word) =>
    sensesOf(word).length > 0 || word.length > LONGEST_WORD ? [word] : (piecesOf(word) ?? [word]),
  );
}

function normal(text: string): string {
  return (
    withoutAccents(text.replace(/\p{Cf}/gu, '').replace(/(\p{Ll}{2})(\p{Lu})/gu, '$1 $2'))
      .replace(/(?<!\p{L})(d\W?o\W?b|b\Wday|д\W?р|e\.g)(?!\p{L})/gu, (letters) =>
        letters.replace(/\P{L}/gu, ''),
      )
      // "No" is a number at the end of a heading, and a Portuguese "on" before a platform.
      .replace(/\bno (?=discord|telegram)/, 'on ')
      .replace(/\b(no\b|n°)|#/g, ' nr ')
  );
}

export function namesAnother(text: string): boolean {
  return wordsOf(normal(text)).some((word) => OTHERS.test(word));
}

/** "(right-click your name and copy the id)" says nothing of whose column it is, unlike "(mother)". */
function isAdvice(remark: string): boolean {
  const words = wordsOf(remark);
  const qualifies = /^(of|for|de|del|do|da|du|des|der|von|для)$/.test(words[0] ?? '');
  const enough = words.length > 2 || /\d/.test(remark);
  return enough && !qualifies && words.some((word) => ADVICE.test(word)) && !namesAnother(remark);
}

function roleOf(has: (sense: Sense) => boolean): { role: Role; rank: number } | undefined {
  const platforms = (['discord', 'telegram'] as const).filter(has);
  const [platform] = platforms;
  // "Discord birthday" is the day on which the account was made.
  if (has('birth'))
    return platform || has('account') || has('id') || has('number') ? undefined : { role: 'date', rank: 1 };
  // A Telegram "number" is a phone number. A Discord one is caught by its length if it is not an id.
  if (has('date') || (has('number') && !has('id') && platform !== 'discord')) return undefined;
  if (platforms.length > 1) return { role: 'account', rank: RANK.account };
  if (platform) return { role: platform, rank: has('id') ? RANK.platformId : RANK.platform };
  if (has('account')) return { role: 'account', rank: RANK.account };
  if (has('id') && has('member')) return { role: 'account', rank: RANK.userId };
  return has('id') || has('member') ? { role: 'account', rank: RANK.vague } : undefined;
}

function read(text: string): Heading {
  const { order, rest } = takeFormat(normal(text));
  const words = wordsOf(rest.replace(REMARK, (remark) => (isAdvice(remark) ? ' ' : remark)));
  const senses = words.map(sensesOf);
  const has = (sense: Sense): boolean => senses.some((each) => each.includes(sense));
  const about =
    has('birth') || HINTS.date.test(rest)
      ? 'date'
      : has('id') || has('account') || has('discord') || has('telegram') || HINTS.id.test(rest)
        ? 'id'
        : undefined;
  const use = senses.every((each) => each.length > 0) ? roleOf(has) : undefined;
  const voice = has('member') === has('you') ? undefined : has('you') ? 'you' : 'member';
  return { text, about, use, order, voice };
}

function legibility(text: string): number {
  const known = wordsOf(normal(text)).filter(
    (word) => word.length > 1 && (sensesOf(word).length > 0 || OTHERS.test(word) || ADVICE.test(word)),
  );
  return known.join('').length;
}

/** A wrong code page can turn a word into punctuation and so hide it. Only the most legible spelling counts. */
export function readHeading(cell: string, spellings: Spellings): Heading {
  const texts = spellings(cell);
  const scores = texts.length > 1 ? texts.map(legibility) : [0];
  return read(texts[scores.indexOf(Math.max(...scores))] ?? cell);
}
