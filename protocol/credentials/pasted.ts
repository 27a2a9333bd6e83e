/** A JWT with its whole signature, or a PASETO, unless it is what a link carries. */
const TOKEN = /(?<![\w#-])(?:eyJ[\w-]+\.ey[\w-]+\.[\w-]{86,}|v4\.public\.[\w-]+(?:\.[\w-]+)?)/;
const LINK = /https?:\/\/[^\s#]{1,300}#[^\s>`]+/;

/** A phone copies the whole of a message. This finds the document in it, or else returns it all. */
export function pastedPart(text: string): string {
  const start = text.search(/\{\s*"/);
  if (start >= 0) return text.slice(start, Math.max(start, text.lastIndexOf('}')) + 1);
  const visible = text.replace(/\p{Cf}/gu, '');
  // Mail has broken this one into lines, which its reader joins.
  if (/^\W*(?:[a-z]+\s+)?v4\.public\.(?:[\w-]{0,200}\s|[\w-]+\s+(?!eyJ)[\w-]{30})/.test(visible)) return text;
  return (TOKEN.exec(visible) ?? LINK.exec(visible))?.[0] ?? text;
}
