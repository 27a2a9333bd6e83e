/** Keeps cookies, and follows redirects until `stopAt`. */
export function browser() {
  const jar = new Map<string, string>();
  return async function visit(url: string, form?: Record<string, string>, stopAt?: string) {
    const headers = { cookie: [...jar].map((pair) => pair.join('=')).join('; ') };
    const response = await fetch(url, {
      headers,
      redirect: 'manual',
      ...(form && { method: 'POST', body: new URLSearchParams(form) }),
    });
    for (const cookie of response.headers.getSetCookie())
      jar.set(...(/^([^=]+)=([^;]*)/.exec(cookie)!.slice(1) as [string, string]));
    const location = response.headers.get('location');
    const next = location && new URL(location, url).href;
    if (next && !(stopAt && next.includes(stopAt))) return visit(next, undefined, stopAt);
    return { url: next ?? url, status: response.status, html: await response.text() };
  };
}

export const tokenIn = ({ html }) => ({ token: /name="token" value="([^"]+)"/.exec(html)![1]! });

export async function signIn(
  link: string,
  login: string,
  { visit = browser(), stopAt = undefined as string | undefined } = {},
) {
  const form = await visit(link, tokenIn(await visit(link)));
  const consent = await visit(form.url, { prompt: 'login', login, password: 'x' });
  return visit(consent.url, { prompt: 'consent' }, stopAt);
}
