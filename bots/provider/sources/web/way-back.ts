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
const endSchema = z.object({
  locale: z.string(),
  words: z.enum([...foundSchema.shape.ifNo.options, ...Object.values(WORDS_FOR)]),
});

function heldBy({ name, lifetime }: WebSource): DraftKind<Held> {
  return { name: `${name} finding`, lifetime, schema: heldSchema };
}

/** Takes the held finding's place, so that a reload or a second tap does not make a success look like a failure. */
const END: DraftKind<z.infer<typeof endSchema>> = {
  name: 'last page',
  lifetime: 15 * MINUTE,
  schema: endSchema,
};

export async function hasEnded(provider: Provider, code: string): Promise<boolean> {
  return (await findDrafts(provider, END, { id: code })).length > 0;
}

export function doneUrl({ settings }: Provider, { path }: WebSource, code: string): string {
  return `${publicUrlOf(settings)}${path}/done/${code}`;
}

/** Returns the code. A child's date is not stored, even while it waits. */
export function holdFinding(
  provider: Provider,
  source: WebSource,
  account: string,
  { visitor, found }: Held,
  options: { id?: string; tx?: Tx } = {},
): Promise<string> {
  const now = provider.now();
  const facts = found.facts.map(
    (fact): Fact => (isChild(fact, now) ? { born: 'after', date: cutoffFor(YOUNGEST, now) } : fact),
  );
  const held = { visitor: visitorSchema.parse(visitor), found: { ...found, facts } };
  return saveDraft(provider, heldBy(source), account, held, options);
}

/** An issuer that was added within the last minute is not in force yet. */
async function isInForce(provider: Provider, { source, issuer }: Found): Promise<boolean> {
  const look = async (): Promise<boolean> =>
    Boolean((await readTrust(provider, provider.db)).current.sources[source]?.[issuer]);
  return (await look()) || storeTrust(provider).then(look);
}

export function addWayBack(routes: Hono, provider: Provider, source: WebSource): void {
  const [path, kind] = [`${source.path}/done/:id`, heldBy(source)];
  const codeOf = (c: Context): string => handleOf(c.req.param('id'));

  async function showEnd(c: Context): Promise<Response> {
    const [end] = await findDrafts(provider, END, { id: codeOf(c) });
    return end ? showPage(c, { locale: end.value.locale, blocks: [say(end.value.words)] }) : showStale(c);
  }

  async function record(c: Context, { id, account, value }: OpenDraft<Held>): Promise<Response> {
    const { locale, link } = value.visitor;
    const { facts, ifNo, ...from } = value.found;
    if (!(await isInForce(provider, value.found))) {
      provider.log.warn(
        { source: from.source },
        'a finding was dropped, since its source is no longer trusted',
      );
      return showPage(c, { locale, blocks: [say('pageUntrusted')], status: 400 });
    }
    const words = await provider.db.$transaction(async (tx) => {
      if (!(await takeDraft(provider, kind, { id }, tx))) return undefined;
      await tx.draft.deleteMany({ where: { id: link } });
      const outcome = await takeFacts(provider, tx, { ...from, account, locale, announce: true }, facts);
      const end = { locale, words: outcome === 'noAge' ? ifNo : WORDS_FOR[outcome] };
      // Nothing that names a child's account is kept.
      if (outcome !== 'child') await saveDraft(provider, END, account, end, { id, tx });
      return end.words;
    });
    return words ? showPage(c, { locale, blocks: [say(words)] }) : showEnd(c);
  }

  routes.get(path, async (c) => {
    const [held] = await findDrafts(provider, kind, { id: codeOf(c) });
    if (!held) return showEnd(c);
    const { browser, locale, name } = held.value.visitor;
    if (browser === browserOf(c)) return record(c, held);
    const button = {
      button: say('pageConfirmButton'),
      token: markBrowser(c, publicUrlOf(provider.settings)),
    };
    return showPage(c, { locale, blocks: [...nameAccount(held.account, name), say('pageOneMore'), button] });
  });

  routes.post(path, async (c) => {
    if (!(await ownForm(c))) return showStale(c);
    const [held] = await findDrafts(provider, kind, { id: codeOf(c) });
    return held ? record(c, held) : showEnd(c);
  });
}
