import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Hono } from 'hono';
import { linkTranscript } from '../../../provider/sources/age-app/by-link.js';
import { AGE_APP } from '../../../provider/sources/age-app/offer.js';
import type { Environment } from '../../../runtime/settings/env-file.js';
import { browse, firstParagraph } from '../browser.js';
import { PROVIDER, type World } from '../world.js';
import { attest } from './attest.js';
import { newIssuer } from './issuer.js';

export interface PhoneStory {
  /** What the first page and the last one say. */
  opening: string;
  ending: string;
  claim: string;
  answer: boolean;
}

const PUBLIC_URL = `https://${PROVIDER}`;

/** A browser and an age app in one. */
export class Phone {
  /** Makes the world's provider trust this phone's issuer, whose key lives only in memory. */
  readonly env: Environment;
  private readonly issuer = newIssuer('Simulated age app');

  constructor(private readonly world: World) {
    const file = join(world.dataDir, 'age-app-issuers.pem');
    writeFileSync(file, this.issuer.certificate.toString());
    this.env = { PUBLIC_URL, AGE_APP_ISSUERS: file };
  }

  opens(url: string): boolean {
    return url.startsWith(`${PUBLIC_URL}${AGE_APP.path}/`);
  }

  /** Follows the provider's link to its end, for someone who is `age` years old. */
  async prove(link: string, age: number, routes: Hono = this.world.app.routes): Promise<PhoneStory> {
    const { visit, submit } = browse(routes);
    const opening = await visit(link);
    const page = await submit(link, opening);
    const request = new URLSearchParams(/href="av:.*?\?(.*?)"/.exec(page)?.[1]?.replaceAll('&amp;', '&'));
    const [responseUri, nonce] = [request.get('response_uri') ?? '', request.get('nonce') ?? ''];
    const [query] = JSON.parse(request.get('dcql_query') ?? '').credentials;
    const claim: string = query.claims[0].path[1];
    const answer = age >= Number(claim.split('_').at(-1));
    const response = attest({
      issuer: this.issuer,
      claims: { [claim]: answer },
      transcript: linkTranscript({ responseUri, nonce }),
      issuedAt: this.world.now(),
    });
    const vp_token = JSON.stringify({ [query.id]: [Buffer.from(response).toString('base64url')] });
    const ending = await visit(JSON.parse(await visit(responseUri, { vp_token })).redirect_uri);
    return { opening: firstParagraph(opening), ending: firstParagraph(ending), claim, answer };
  }
}
