/**
 * Whether JSON text holds too many values, or nests them too deeply. Ask before parsing: three bytes of text can
 * become a hundred of heap, and far more once a schema has found fault with them.
 */
export function isOversized(text: string, limits: { values: number; depth: number }): boolean {
  let [values, depth, quoted] = [1, 0, false];
  for (let at = 0; at < text.length; at++) {
    const char = text[at];
    if (char === '"') quoted = !quoted;
    else if (quoted) at += char === '\\' ? 1 : 0;
    else if (char === ']' || char === '}') depth--;
    else if (char === ',' || char === '[' || char === '{') {
      if (char !== ',') depth++;
      if (++values > limits.values || depth > limits.depth) return true;
    }
  }
  return false;
}
