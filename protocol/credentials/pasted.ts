/** A wallet link, a JWT with its whole signature, or a PASETO. */
const LINK_OR_TOKEN =
  /(?<![\w-])(?:https?:\/\/[^\s#]{1,300}#[^\s>`]+|eyJ[\w-]+\.ey[\w-]+\.[\w-]{86,}|v4\.public\.[\w-]+(?:\.[\w-]+)?)/;

/** A phone copies the whole of a message. This finds the document in it, or else returns it all. */
export function pastedPart(text: string): string {
  const start = text.search(/\{\s*"/);
  if (start >= 0) return text.slice(start, Math.max(start, text.lastIndexOf('}')) + 1);
  // Mail has broken this one into lines, which its reader joins.
  if (/^\W*(?:[a-z]+\s+)?v4\.public\.[\w-]{0,200}\s/.test(text)) return text;
  return LINK_OR_TOKEN.exec(text)?.[0] ?? text;
}
