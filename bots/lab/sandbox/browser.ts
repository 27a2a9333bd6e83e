import type { Hono } from 'hono';

/** An app opens the phone's usual browser, which need not be the one that began. There the person may confirm. */
export type WayBack = 'same browser' | 'another browser' | 'another browser, unconfirmed';

export const firstParagraph = (page: string): string =>
  (/<p>(.*?)<\/p>/.exec(page)?.[1] ?? '').replace(/<\/?b>/g, '').replaceAll('&#39;', "'");

/** The first link on the page whose address starts so. */
export function linkIn(page: string, start: string): string {
  const links = [...page.matchAll(/href="(.*?)"/g)].map(([, href = '']) => href.replaceAll('&amp;', '&'));
  const link = links.find((href) => href.startsWith(start));
  if (!link) throw new Error(firstParagraph(page));
  return link;
}

const tokenIn = (page: string): string | undefined => /name="token" value="(.*?)"/.exec(page)?.[1];

/** Calls the provider's real routes in this process, so nothing leaves it. */
export class Browser {
  private cookie = '';
  private location = '';

  constructor(private readonly routes: Hono) {}

  /** Returns the page, or the address of another site that it is sent on to. A refusal is thrown, in its own words. */
  async visit(url: string, form?: Record<string, string>): Promise<string> {
    const post = form && { method: 'POST', body: new URLSearchParams(form) };
    const response = await this.routes.request(url, { headers: { cookie: this.cookie }, ...post });
    this.cookie = response.headers.get('set-cookie')?.split(';')[0] ?? this.cookie;
    this.location = url;
    const [location, text] = [response.headers.get('location'), await response.text()];
    if (response.status >= 400) throw new Error(firstParagraph(text) || text);
    if (!location) return text;
    const next = new URL(location, url);
    return next.origin === new URL(url).origin ? this.visit(next.href) : next.href;
  }

  /** Presses the button of the form on the page that it shows. */
  submit(page: string): Promise<string> {
    const action = /<form[^>]* action="(.*?)"/.exec(page)?.[1] ?? '';
    return this.visit(new URL(action, this.location).href, { token: tokenIn(page) ?? '' });
  }

  /** Opens the address that a source sends the person back to, and returns the last page. */
  async comeBack(url: string, way: WayBack = 'same browser'): Promise<string> {
    if (way === 'same browser') return this.visit(url);
    const other = new Browser(this.routes);
    const page = await other.visit(url);
    return way === 'another browser' && tokenIn(page) ? other.submit(page) : page;
  }
}
