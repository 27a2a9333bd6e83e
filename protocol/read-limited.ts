/** A stream's bytes, or undefined past `maxBytes`. With `drain`, the excess is read and dropped first. */
export async function readLimited(
  stream: AsyncIterable<Uint8Array> | null,
  maxBytes: number,
  { drain = false } = {},
): Promise<Buffer | undefined> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of stream ?? []) {
    size += chunk.length;
    if (size <= maxBytes) chunks.push(chunk);
    else if (!drain) break;
  }
  return size <= maxBytes ? Buffer.concat(chunks) : undefined;
}
