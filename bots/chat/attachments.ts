import { fetchLimited } from '../../protocol/fetch-limited.js';

export function isMedia(name: string | undefined, contentType: string | null | undefined): boolean {
  return (
    /^(image|video)\/|pdf$/.test(contentType ?? '') || /\.(jpe?g|png|gif|webp|heic|pdf)$/i.test(name ?? '')
  );
}

/** From an address that the chat platform gave us. */
export async function download(url: string, maxBytes: number): Promise<Buffer> {
  const { status, body } = await fetchLimited(url, {}, { timeoutMs: 10_000, maxBytes });
  if (status !== 200) throw Object.assign(new Error('The attachment could not be fetched.'), { status });
  return body;
}
