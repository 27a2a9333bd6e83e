import type { Context, Hono } from 'hono';
import { z } from 'zod';
import { cutoffFor } from '../../../../protocol/age.js';
import { assuranceField } from '../../../../protocol/fields.js';
import { MINUTE } from '../../../../protocol/time.js';
import { say } from '../../../chat/messages/say.js';
import type { Provider, Tx } from '../../context.js';
import { type DraftKind, findDrafts, type OpenDraft, saveDraft, takeDraft } from '../../drafts.js';
import { isChild, YOUNGEST } from '../../records/cautions.js';
import { type Fact, factSchema } from '../../records/evidence.js';
import { storeTrust } from '../../trust/apply.js';
import { readTrust } from '../../trust/stored.js';
import { takeFacts, WORDS_FOR } from '../outside.js';
import { showPage } from './page.js';
import {
  browserOf,
  handleOf,
  markBrowser,
  nameAccount,
  ownForm,
  publicUrlOf,
  showStale,
  type Visitor,
  visitorSchema,
  type WebSource,
} from './visitor.js';

/**
 * The way back. A source's answer is held under a code that only the answering device gets (OpenID4VP 1.0, "Session
 * Fixation"). An app returns to the phone's default browser, which is often not the one that began. That one is shown
 * the account and asked, which stops an adult who was sent a child's request and does not mean to help.
 */

const foundSchema = z.object({
  source: z.enum(['age-app', 'oidc', 'yivi']),
  issuer: z.string(),
  assurance: assuranceField,
  identity: z.string().optional(),
  facts: z.array(factSchema),
  /** What the last page says if the facts vouch for no age. */
  ifNo: z.enum(['pageNoAge', 'ageAppYounger', 'passportYounger', 'passportCannotTell']),
});
export type Found = z.infer<typeof foundSchema>;

const heldSchema = z.object({ visitor: visitorSchema, found: foundSchema });
type Held = z.infer<typeof heldSchema>;
const HELD: DraftKind<Held> = { name: 'held finding', lifetime: 15 * MINUTE, schema: heldSchema };

export function doneUrl({ settings }: Provider, { path }: WebSource, code: string): string {
  return `${publicUrlOf(settings)}${path}/done/${code}`;
}

/** Returns the code. A child's date is not stored, even while it waits. */
export function holdFinding(
  provider: Provider,
  account: string,
  { visitor, found }: Held,
  options: { id?: string; tx?: Tx } = {},
): Promise<string> {
  const now = provider.now();
  const facts = found.facts.map(
    (fact): Fact => (isChild(fact, now) ? { born: 'after', date: cutoffFor(YOUNGEST, now) } : fact),
  );
  const held = { visitor: visitorSchema.parse(visitor), found: { ...found, facts } };
  return saveDraft(provider, HELD, account, held, options);
}

/** An issuer that was added within the last minute is not in force yet. */
async function isInForce(provider: Provider, { source, issuer }: Found): Promise<boolean> {
  const look = async (): Promise<boolean> =>
    Boolean((await readTrust(provider, provider.db)).current.sources[source]?.[issuer]);
  return (await look()) || storeTrust(provider).then(look);
}

async function record(c: Context, provider: Provider, held: OpenDraft<Held>): Promise<Response> {
  const { id, account } = held;
  const { locale, link }: Visitor = held.value.visitor;
  const { facts, ifNo, ...from } = held.value.found;
  if (!(await isInForce(provider, held.value.found))) {
    provider.log.warn(
      { source: from.source },
      'a finding was dropped, since its source is no longer trusted',
    );
    return showPage(c, { locale, blocks: [say('pageUntrusted')], status: 400 });
  }
  const outcome = await provider.db.$transaction(async (tx) => {
    if (!(await takeDraft(provider, HELD, { id }, tx))) return undefined;
    await tx.draft.deleteMany({ where: { id: link } });
    return takeFacts(provider, tx, { ...from, account, locale, announce: true }, facts);
  });
  if (!outcome) return showStale(c);
  return showPage(c, { locale, blocks: [say(outcome === 'noAge' ? ifNo : WORDS_FOR[outcome])] });
}

export function addWayBack(routes: Hono, provider: Provider, source: WebSource): void {
  const path = `${source.path}/done/:id`;
  const find = async (c: Context): Promise<OpenDraft<Held> | undefined> =>
    (await findDrafts(provider, HELD, { id: handleOf(c.req.param('id')) }))[0];

  routes.get(path, async (c) => {
    const held = await find(c);
    if (!held) return showStale(c);
    const { browser, locale, name } = held.value.visitor;
    if (browser === browserOf(c)) return record(c, provider, held);
    const button = {
      button: say('pageConfirmButton'),
      token: markBrowser(c, publicUrlOf(provider.settings)),
    };
    return showPage(c, { locale, blocks: [...nameAccount(held.account, name), say('pageOneMore'), button] });
  });

  routes.post(path, async (c) => {
    const held = (await ownForm(c)) && (await find(c));
    return held ? record(c, provider, held) : showStale(c);
  });
}
