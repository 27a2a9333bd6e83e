import { translated } from './catalogs.js';
import { languageOf } from './languages.js';
import { english, type Message, type Value } from './say.js';

/** `ours` is the catalog's wording. `theirs` came from somebody, and the adapter must keep it inert. */
export type Span = { bold: boolean } & (
  | { kind: 'ours' | 'theirs' | 'code' | 'link' | 'role'; text: string }
  | { kind: 'account'; text: string; account: string; named: boolean }
);

/** One line, with nothing invisible that could reorder the text around it. */
export function plainName(text: string): string {
  return text.replace(/[\p{Cc}\p{Cs}\u2028-\u202e\u2066-\u2069]+/gu, ' ').trim();
}

/** The digits that every other number in a message has. */
const numberingSystem = 'latn';
const COMMAS: Record<string, string> = { ar: '، ', ja: '、' };
const formats = new Map<string, Intl.DateTimeFormat>();

function formatDate(date: Date, language: string, withTime: boolean): string {
  const name = `${language} ${withTime}`;
  let format = formats.get(name);
  if (!format) {
    const timeStyle = withTime ? 'short' : undefined;
    // British order: "12 April 1998" cannot be misread.
    format = new Intl.DateTimeFormat(language === 'en' ? 'en-GB' : language, {
      dateStyle: 'long',
      timeStyle,
      calendar: 'gregory',
      numberingSystem,
      timeZone: 'UTC',
    });
    formats.set(name, format);
  }
  return withTime ? `${format.format(date)} UTC` : format.format(date);
}

function spansOf(value: Value, language: string, bold: boolean): Span[] {
  const ours = (text: string): Span[] => [{ kind: 'ours', text, bold }];
  if (typeof value === 'string') return [{ kind: 'theirs', text: plainName(value), bold }];
  if (typeof value === 'number') return ours(String(value));
  if (value instanceof Date) return ours(formatDate(value, language, true));
  if ('day' in value) return ours(formatDate(new Date(value.day), language, false));
  if ('unit' in value) {
    return ours(
      value.count.toLocaleString(language, {
        style: 'unit',
        unit: value.unit,
        unitDisplay: 'long',
        numberingSystem,
      }),
    );
  }
  if ('region' in value)
    return ours(new Intl.DisplayNames(language, { type: 'region' }).of(value.region) ?? value.region);
  if ('code' in value) return [{ kind: 'code', text: value.code, bold }];
  if ('link' in value) return [{ kind: 'link', text: value.link, bold }];
  if ('role' in value) return [{ kind: 'role', text: value.role, bold }];
  if ('account' in value) {
    return [
      {
        kind: 'account',
        account: value.account,
        text: plainName(value.name ?? '') || value.account,
        bold,
        named: value.name !== undefined,
      },
    ];
  }
  if ('parts' in value) {
    const separator = (value.separator === ', ' && COMMAS[language]) || value.separator;
    return value.parts.flatMap((part, index) => [
      ...(index > 0 ? ours(separator) : []),
      ...spansOf(part, language, bold),
    ]);
  }
  return fill(value, language, bold);
}

function fill({ key, values }: Message, wanted: string, bold: boolean): Span[] {
  const template = translated(key, wanted);
  // A sentence that is not translated yet is English throughout, values included. `verbatim` has no words.
  const language = template || key === 'verbatim' ? wanted : 'en';
  return (template ?? english[key]).split('**').flatMap((section, position) =>
    section.split(/[{}]/).flatMap((text, index): Span[] => {
      const inBold = bold || position % 2 === 1;
      if (index % 2 === 1) return spansOf(values[text] ?? '', language, inBold);
      return text ? [{ kind: 'ours', text, bold: inBold }] : [];
    }),
  );
}

const RIGHT_TO_LEFT = /[\p{sc=Arabic}\p{sc=Hebrew}]/u;
/** What is typed as it stands, such as `/gate setup 18`, `chat=@name` or `1998-04-12`. */
const TYPED = /[/@]?\w*[a-z](?:[!-~]*[\w>=…])?(?: \w(?:[!-~]*[\w>=…])?)*|\d+-\d+-\d+/gi;
const [LEFT_TO_RIGHT, ITS_OWN_WAY, END] = ['\u2066', '\u2068', '\u2069'];

/** Keeps names, ids, links and commands in order where writing of both directions meets. */
function isolate(spans: Span[]): Span[] {
  const mirrored = spans.some(({ kind, text }) => kind === 'ours' && RIGHT_TO_LEFT.test(text));
  return spans.flatMap((span, index): Span | Span[] => {
    const { kind, text, bold } = span;
    if (kind === 'ours')
      return mirrored ? { ...span, text: text.replace(TYPED, `${LEFT_TO_RIGHT}$&${END}`) } : span;
    if (!mirrored && !RIGHT_TO_LEFT.test(text)) return span;
    // A token on a line of its own has no neighbours, and is copied more safely without marks.
    if ((spans[index - 1]?.text ?? '\n').endsWith('\n') && (spans[index + 1]?.text ?? '\n').startsWith('\n'))
      return span;
    // Spans of their own, so that the marks stay outside a link or a code.
    return [{ kind: 'ours', text: ITS_OWN_WAY, bold }, span, { kind: 'ours', text: END, bold }];
  });
}

export function render(message: Message, locale: string): Span[] {
  return isolate(fill(message, languageOf(locale), false));
}

/** For labels and descriptions, where platforms read no markup. */
export function renderPlain(message: Message, locale: string, maxLength: number): string {
  const text = render(message, locale)
    .map((span) => span.text)
    .join('');
  return text.length <= maxLength ? text : `${plainName(text.slice(0, maxLength - 1))}…`;
}
