import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Hono } from 'hono';
import { cutoffFor } from '../../../protocol/age.js';
import { linkTranscript } from '../../provider/sources/age-app/by-link.js';
import type { Environment } from '../../runtime/settings/env-file.js';
import { attest } from './age-app/attest.js';
import { newIssuer } from './age-app/issuer.js';
import { Browser, firstParagraph, linkIn, type WayBack } from './browser.js';
import { PROVIDER, type World } from './world.js';
import { YIVI_LINK, YiviApp } from './yivi/app.js';
import type { YiviDocument } from './yivi/credential.js';
import { YiviScheme } from './yivi/scheme.js';

/** Whose phone it is, and what they do with it. Unless `at` says otherwise, they have just added their passport to Yivi. */
export interface Owner extends Partial<YiviDocument> {
  born: string;
  /** They cancel in Yivi. */
  declines?: boolean;
  wayBack?: WayBack;
}

interface AppStory {
  app: 'age app' | 'Yivi app';
  /** All that the app gave away. */
  shared: Record<string, string | boolean>;
  returnUrl: string;
}

export interface PhoneStory extends Omit<AppStory, 'returnUrl'> {
  /** What the first page and the last one say. */
  opening: string;
  ending: string;
}

const PUBLIC_URL = `https://${PROVIDER}`;
const [AGE_APP, YIVI] = [`${PUBLIC_URL}/age-app/start/`, `${PUBLIC_URL}/yivi/start/`];

/** Such as `“over18: Yes”`. */
export const quoteShared = ({ shared }: PhoneStory): string =>
  Object.entries(shared)
    .map(([name, value]) => `“${name}: ${value}”`)
    .join(', ');

/** A browser, an EU age app and Yivi in one. */
export class Phone {
  /** Makes the world's provider trust this phone's issuers, whose keys live only in memory. */
  readonly env: Environment;
  private readonly issuer = newIssuer('Simulated age app');

  static async start(world: World): Promise<Phone> {
    return new Phone(world, await YiviScheme.start(world.dataDir));
  }

  private constructor(
    private readonly world: World,
    private readonly scheme: YiviScheme,
  ) {
    const file = join(world.dataDir, 'age-app-issuers.pem');
    writeFileSync(file, this.issuer.certificate.toString());
    this.env = { PUBLIC_URL, AGE_APP_ISSUERS: file, ...scheme.env };
  }

  opens(url: string): boolean {
    return url.startsWith(AGE_APP) || url.startsWith(YIVI);
  }

  /** Follows the provider's link to its end, with the app that it is for. */
  async prove(link: string, owner: Owner, routes: Hono = this.world.app.routes): Promise<PhoneStory> {
    const browser = new Browser(routes);
    const opening = await browser.visit(link);
    const page = await browser.submit(opening);
    const { returnUrl, ...story } = link.startsWith(YIVI)
      ? await this.useYivi(linkIn(page, YIVI_LINK), owner, routes)
      : await this.useAgeApp(linkIn(page, 'av:'), owner, routes);
    const ending = await browser.comeBack(returnUrl, owner.wayBack);
    return { ...story, opening: firstParagraph(opening), ending: firstParagraph(ending) };
  }

  close(): Promise<void> {
    return this.scheme.close();
  }

  private async useYivi(link: string, owner: Owner, routes: Hono): Promise<AppStory> {
    const { now } = this.world;
    const credential = this.scheme.issue({ at: now(), ...owner });
    const app = new YiviApp([credential], (url, init) => routes.request(url, init), now);
    const { outcome, error, asked, returnUrl } = await app.open(link, { decline: owner.declines });
    if (outcome === 'refused' || !returnUrl) throw new Error(`Yivi says: ${error ?? 'there is no way back'}`);
    const ids = outcome === 'shared' ? asked.flat(2).filter((id) => credential.indices.has(id)) : [];
    const names = ids.map((id) => id.slice(credential.id.length + 1));
    const shared = Object.fromEntries(names.map((name) => [name, credential.values[name] ?? '']));
    return { app: 'Yivi app', shared, returnUrl };
  }

  private async useAgeApp(link: string, { born }: Owner, routes: Hono): Promise<AppStory> {
    const request = new URLSearchParams(link.slice(link.indexOf('?')));
    const [responseUri, nonce] = [request.get('response_uri') ?? '', request.get('nonce') ?? ''];
    const [query] = JSON.parse(request.get('dcql_query') ?? '').credentials;
    const claim: string = query.claims[0].path[1];
    const issuedAt = this.world.now();
    const claims = { [claim]: born <= cutoffFor(Number(claim.split('_').at(-1)), issuedAt) };
    const transcript = linkTranscript({ responseUri, nonce });
    const response = attest({ issuer: this.issuer, claims, transcript, issuedAt });
    const vp_token = JSON.stringify({ [query.id]: [Buffer.from(response).toString('base64url')] });
    const state = request.get('state');
    // The app has none of the browser's cookies.
    const answer = await new Browser(routes).visit(responseUri, { vp_token, ...(state && { state }) });
    return { app: 'age app', shared: claims, returnUrl: JSON.parse(answer).redirect_uri };
  }
}
