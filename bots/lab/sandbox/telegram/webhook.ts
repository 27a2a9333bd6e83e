export interface Webhook {
  url: string;
  secret: string | undefined;
  /** How many updates may be on their way at once. */
  connections: number;
}

/** Whether the update was answered with a 2xx. */
export async function post({ url, secret }: Webhook, update: object, stop: AbortSignal): Promise<boolean> {
  // A signal for each request, because fetch leaves its listener on a long-lived one.
  const request = new AbortController();
  const abort = (): void => request.abort();
  stop.addEventListener('abort', abort);
  try {
    const response = await fetch(url, {
      method: 'POST',
      headers: {
        'content-type': 'application/json',
        ...(secret && { 'x-telegram-bot-api-secret-token': secret }),
      },
      body: JSON.stringify(update),
      // Telegram follows no redirects, and one could lead off loopback.
      redirect: 'error',
      signal: request.signal,
    });
    await response.arrayBuffer();
    return response.ok;
  } catch {
    return false;
  } finally {
    stop.removeEventListener('abort', abort);
  }
}
