import { cutoffFor } from '../../../protocol/age.js';
import { answerBoundRequest, type BoundRequest } from '../../../protocol/bound.js';
import { Refusal } from '../../../protocol/errors.js';
import { generateKey } from '../../../protocol/keys.js';
import { encodeToken } from '../../../protocol/token.js';
import { formatKeyRecord, keyRecordName } from '../../../protocol/txt-record.js';
import { decodeRequest } from '../../../protocol/verify.js';
import { summaryOf } from '../../consumer/audit/export.js';
import { readEntries } from '../../consumer/audit/read.js';
import { verifyAudit } from '../../consumer/audit/verify.js';
import { receiveResponse } from '../../consumer/checks/verdicts.js';
import type { DiscordPerson } from './discord-stage.js';
import { Narrator } from './narrator.js';
import { Phone, quoteShared } from './phone.js';
import { nextMessage, type Person, type Room, type Seen, until } from './stage.js';
import { World } from './world.js';

interface DemoResult {
  admitted: Record<string, boolean>;
  refused: Record<string, string>;
  audit: { valid: boolean; entries: number };
}

const VERIFY = 'Verify my age';

/** Every line that it prints is read back from the sandbox or the database. */
class Demo {
  readonly result: DemoResult = { admitted: {}, refused: {}, audit: { valid: false, entries: 0 } };

  constructor(
    private readonly world: World,
    private readonly out: Narrator,
    private readonly phone: Phone,
  ) {}

  private async press(person: Person, message: Seen, label: string, text?: string): Promise<Seen> {
    this.out.does(person, text ? `presses [${label}] and types ${text}` : `presses [${label}]`);
    return this.out.sees(person, await person.press(message, label, text));
  }

  /** Enrolls off stage, since the demo has shown it once. */
  private async enrolled(person: Person, age: number): Promise<Person> {
    const asked = await person.command('provider', 'enroll', { date: cutoffFor(age, this.world.now()) });
    await person.press(asked, "Yes, that's right");
    return person;
  }

  private async askFor(person: Person, panel: Seen, quietly = true): Promise<Seen> {
    if (quietly) this.out.does(person, `presses [${VERIFY}]`);
    const press = (): Promise<Seen> =>
      quietly ? person.press(panel, VERIFY) : this.press(person, panel, VERIFY);
    return this.out.sees(person, await nextMessage(person, ({ from }) => from === 'provider', press));
  }

  private async share(person: Person, card: Seen): Promise<void> {
    this.out.sees(
      person,
      await nextMessage(
        person,
        ({ from }) => from === 'consumer',
        () => this.press(person, card, 'Share'),
      ),
    );
  }

  private outcome(person: Person, room: Room): void {
    const admitted = room.hasAccess(person);
    this.result.admitted[person.name] = admitted;
    this.out.result(`${person.name} is ${admitted ? 'admitted' : 'not admitted'}.`);
  }

  private async deliver(name: string, token: string): Promise<void> {
    const refusal = await receiveResponse(this.world.app.consumer, token).catch((error: unknown) => error);
    if (!(refusal instanceof Refusal)) throw refusal ?? new Error(`The ${name} answer was accepted.`);
    this.result.refused[name] = refusal.code;
    this.out.result(`Refused (${refusal.code}): ${refusal.message}`);
  }

  private async withPhone(person: Person, card: Seen, way: string): Promise<Seen> {
    const { out, phone } = this;
    const offer = await this.press(person, card, way);
    out.does(person, 'opens the link on a simulated phone');
    const prove = async (): Promise<void> => {
      const story = await phone.prove(offer.buttons[0]?.url ?? '', { born: '1997-09-03' });
      out.result(`The page: ${story.opening}`);
      out.result(`The ${story.app} proves ${quoteShared(story)}, and nothing else.`);
      out.result(`The page: ${story.ending}`);
    };
    return out.sees(person, await nextMessage(person, ({ buttons }) => buttons[0]?.label === 'Share', prove));
  }

  async onDiscord(): Promise<void> {
    const { out, world } = this;
    const admin = world.discord.addPerson('Admin');
    const room = world.discord.addRoom('Night Owls', admin);
    const [newcomer, visitor, adult, teen, shy] = ['Newcomer', 'Visitor', 'Adult', 'Teen', 'Shy'].map(
      (name) => world.discord.addPerson(name),
    ) as [DiscordPerson, DiscordPerson, DiscordPerson, DiscordPerson, DiscordPerson];
    for (const person of [newcomer, visitor, adult, teen, shy]) room.join(person);

    out.scene('Discord: an admin sets up a gate');
    out.does(admin, 'runs /gate setup role:@18+ min-age:18 assurance:self-declared');
    out.sees(admin, await room.setUp(18, { assurance: 'self-declared' }));
    const panel = out.sees(
      admin,
      await until('the panel', () => admin.messages().find((seen) => !seen.private)),
    );

    out.scene('A newcomer proves their age with a passport that no person sees, and is admitted');
    const card = await this.askFor(newcomer, panel, false);
    await this.share(newcomer, await this.withPhone(newcomer, card, 'Use my passport or ID card'));
    this.outcome(newcomer, room);

    out.scene('Someone proves their age with an EU age app, and is admitted');
    await this.share(
      visitor,
      await this.withPhone(visitor, await this.askFor(visitor, panel), 'Use my EU age app'),
    );
    this.outcome(visitor, room);

    out.scene('An adult enrolls, and is admitted');
    const asked = await this.press(
      adult,
      await this.askFor(adult, panel),
      'Enter my date of birth',
      '12 April 1998',
    );
    await this.share(adult, await this.press(adult, asked, "Yes, that's right"));
    this.outcome(adult, room);

    out.scene('A 16-year-old shares a no');
    await this.share(teen, await this.askFor(await this.enrolled(teen, 16), panel));
    this.outcome(teen, room);

    out.scene('Someone declines');
    await this.press(shy, await this.askFor(await this.enrolled(shy, 30), panel), "Don't share");
    this.outcome(shy, room);
  }

  async onTelegram(reviewer: Person): Promise<void> {
    const { out, world } = this;
    const [admin, joiner] = [world.telegram.addPerson('Admin'), world.telegram.addPerson('Joiner')];
    const room = world.telegram.addRoom('Wine Club', admin);

    out.scene('Telegram: an admin sets up a gate');
    out.does(admin, 'sends /gate setup 18');
    out.sees(admin, await room.setUp(18));

    out.scene('Someone asks to join, is reviewed, and is let in');
    out.does(joiner, 'opens the invite link');
    const prompt = await nextMessage(
      joiner,
      ({ from }) => from === 'consumer',
      () => room.chat.requestToJoin(joiner.user),
    );
    const card = await this.press(joiner, out.sees(joiner, prompt), VERIFY);
    const asked = await this.press(
      joiner,
      await this.press(joiner, card, 'Get my age reviewed'),
      'Ask for a review',
    );
    const code = /code is (\w+)/.exec(asked.text)?.[1] ?? '';
    out.does(reviewer, `sends /review ${code}`);
    const review = out.sees(reviewer, await reviewer.command('provider', 'review', { code }));
    const vouch = (): Promise<Seen> => this.press(reviewer, review, 'Only: at least 18');
    const ready = await nextMessage(joiner, ({ buttons }) => buttons[0]?.label === 'Share', vouch);
    await this.press(joiner, out.sees(joiner, ready), 'Share');
    await until('the approval', () => room.hasAccess(joiner));
    this.outcome(joiner, room);
  }

  async forgeries(): Promise<void> {
    const { out, world } = this;
    const { db } = world.app.consumer;
    out.scene("The adult's signed yes is replayed");
    const admission = await db.auditEntry.findFirstOrThrow({ where: { kind: 'admitted' } });
    await this.deliver('replayed', summaryOf(admission.details).proof?.token ?? '');

    out.scene('An untrusted provider, with its own key in DNS, signs a yes');
    const [key, providerDomain] = [generateKey(), 'rogue.example.test'];
    world.dns.publish(keyRecordName(providerDomain), [formatKeyRecord(key.publicKey)]);
    const open = await db.sentRequest.findFirstOrThrow({ where: { openKey: { not: null } } });
    const request = { ...(decodeRequest(open.token) as BoundRequest), providerDomain };
    await this.deliver(
      'untrusted',
      encodeToken(
        answerBoundRequest(request, { answer: true, assurance: 'verified', key, now: world.now() }),
      ),
    );
  }

  async audit(): Promise<void> {
    const { db, key } = this.world.app.consumer;
    this.out.scene("The operator's audit");
    const communities = await db.community.findMany({ orderBy: { ref: 'asc' } });
    for (const community of communities) {
      this.out.write(`\n  ${community.name}`);
      for await (const { seq, kind, account, details, hash } of readEntries(db, community)) {
        const { minAge, answer, proof } = summaryOf(details);
        const verdict = proof ? `${answer ? 'yes' : 'no '}  key from ${proof.keySource}  ${account}` : '';
        this.out.write(
          `    ${seq}  ${hash.slice(0, 8)}…  ${kind.padEnd(8)}  ${minAge}+  ${verdict}`.trimEnd(),
        );
      }
    }
    const { valid, entries } = await verifyAudit(db, { communities, keys: [key.publicKey], earlier: [] });
    if (!valid) throw new Error('The audit does not verify.');
    this.result.audit = { valid, entries };
    this.out.result(`The audit verifies: ${entries} entries, every hash and signature checked.`);
  }
}

export async function runDemo(write: (line: string) => void): Promise<DemoResult> {
  write('The real bots, Postgres and DNS look-ups, against simulated chats on this machine.');
  const world = await World.create();
  world.telegram.sandbox.loseNothing();
  const phone = await Phone.start(world);
  try {
    const reviewer = world.telegram.addPerson('Reviewer');
    await world.start({ ...phone.env, REVIEWERS: reviewer.account });
    const demo = new Demo(world, new Narrator(write), phone);
    await demo.onDiscord();
    await demo.forgeries();
    await demo.onTelegram(reviewer);
    await demo.audit();
    return demo.result;
  } finally {
    await world.close();
    await phone.close();
  }
}
