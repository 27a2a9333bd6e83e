import { readLimited } from './read-limited.js';

export interface FetchLimits {
  timeoutMs: number;
  maxBytes: number;
}

/** `fetch` that follows no redirect, and gives up past a time or a size. */
export async function fetchLimited(
  url: string,
  init: RequestInit,
  { timeoutMs, maxBytes }: FetchLimits,
): Promise<{ status: number; body: Buffer }> {
  const response = await fetch(url, { ...init, redirect: 'error', signal: AbortSignal.timeout(timeoutMs) });
  const body = await readLimited(response.body, maxBytes);
  if (!body) throw new RangeError(`The reply is over ${maxBytes} bytes.`);
  return { status: response.status, body };
}
