import type { Hono } from 'hono';

export interface Browser {
  /** Follows redirects, and returns the page. A refusal is thrown, in its own words. */
  visit(url: string, form?: Record<string, string>): Promise<string>;
  /** Presses the button of the page's form. */
  submit(url: string, page: string): Promise<string>;
}

export const firstParagraph = (page: string): string =>
  (/<p>(.*?)<\/p>/.exec(page)?.[1] ?? '').replace(/<\/?b>/g, '').replaceAll('&#39;', "'");

/** Calls the provider's real routes in this process, so nothing leaves it. `detour` stands in for other sites. */
export function browse(routes: Hono, detour: (url: URL) => string = ({ href }) => href): Browser {
  let cookie = '';
  async function visit(url: string, form?: Record<string, string>): Promise<string> {
    const post = form && { method: 'POST', body: new URLSearchParams(form) };
    const response = await routes.request(url, { headers: { cookie }, ...post });
    cookie = response.headers.get('set-cookie')?.split(';')[0] ?? cookie;
    const [next, text] = [response.headers.get('location'), await response.text()];
    if (response.status >= 400) throw new Error(firstParagraph(text) || text);
    return next ? visit(detour(new URL(next, url))) : text;
  }
  const tokenIn = (page: string): string => /name="token" value="(.*?)"/.exec(page)?.[1] ?? '';
  return { visit, submit: (url, page) => visit(url, { token: tokenIn(page) }) };
}
