import { renameSync, rmSync, writeFileSync } from 'node:fs';
import { Refusal } from '../../../protocol/errors.js';
import { BOTS, type BotKind, requireBots } from '../../app/bots.js';
import { cleanValue, readEnvironment } from '../../runtime/settings/env-file.js';
import { parseSettings, type Settings } from '../../runtime/settings/settings.js';
import { checkToken, idInToken, type Seen } from '../bot-token.js';
import { envLine } from '../env-template.js';

/** Where the answers wait until `.env` is written. Discord shows a token only once. */
export const DRAFT = '.env.unfinished';

const REPLACED = 'REPLACED_';

export type Name = Exclude<keyof Settings, 'signIns'>;
export type Answers = Partial<Record<Name, string>>;

/** What prompts and the manual show as examples. */
const EXAMPLE: Partial<Record<Name, RegExp>> = {
  REVIEWERS: /(^|,)(discord|telegram):(123|456)(,|$)/,
  PUBLIC_URL: /^https:\/\/([\w-]+\.)*example\.(org|com)(\/|$)/,
};

export const botFor = (name: Name): BotKind | undefined => BOTS.find(({ setting }) => setting === name);

/** The answers so far. Each is on disk before anything else can go wrong. */
export class Form {
  readonly answers: Answers = {};
  /** What the platforms said of the tokens, by the bots' labels. */
  readonly seen: Partial<Record<BotKind['label'], Seen>> = {};
  /** Tokens that a flag has replaced. They are kept too, in case the platform rejects the new one. */
  private readonly replaced: Answers = {};

  constructor() {
    for (const [name, value] of Object.entries(readEnvironment({}, DRAFT)))
      (name.startsWith(REPLACED) ? this.replaced : this.answers)[name.replace(REPLACED, '') as Name] = value;
  }

  /** With no tokens yet, both sides are prepared. */
  runs(side: BotKind['side']): boolean {
    const bots = BOTS.filter(({ setting }) => this.answers[setting]);
    return bots.length === 0 || bots.some((bot) => bot.side === side);
  }

  withTokens(settings: Settings): Settings {
    return {
      ...settings,
      ...Object.fromEntries(BOTS.map(({ setting }) => [setting, this.answers[setting]])),
    };
  }

  /** Keeps a well-formed answer, as it will be read back. An empty one is skipped. */
  keep(name: Name, typed: string): void {
    const cleaned = cleanValue(typed);
    if (!cleaned) return;
    const isBareHost = name === 'PUBLIC_URL' && /^[\w-]+(\.[\w-]+)+\/?$/.test(cleaned);
    const parsed = parseSettings({ ...this.answers, [name]: isBareHost ? `https://${cleaned}` : cleaned });
    const value = String(parsed[name]);
    if (EXAMPLE[name]?.test(value))
      throw new Refusal('setting_invalid', `${name} must be your own, and that is only the example.`);
    const bot = botFor(name);
    if (bot) {
      requireBots(parsed);
      idInToken(value, bot);
      if (this.answers[name] !== value) this.replaced[name] ??= this.answers[name];
    }
    this.save(name, value);
  }

  /** Asks the platform about a kept token. One that it rejects gives way to the one before it, if any. */
  async check(bot: BotKind, settings: Settings, offline: boolean): Promise<void> {
    if (!this.answers[bot.setting]) return;
    try {
      this.seen[bot.label] = await checkToken(this.withTokens(settings), bot, offline);
    } catch (error) {
      if (error instanceof Refusal) {
        const earlier = this.replaced[bot.setting];
        delete this.replaced[bot.setting];
        this.save(bot.setting, earlier);
      }
      throw error;
    }
  }

  discard(): void {
    rmSync(DRAFT, { force: true });
  }

  private save(name: Name, value: string | undefined): void {
    if (value) this.answers[name] = value;
    else delete this.answers[name];
    const linesOf = (answers: Answers, prefix = ''): string[] =>
      Object.entries(answers).flatMap(([each, answer]) =>
        answer ? `${envLine(prefix + each, answer)}\n` : [],
      );
    const lines = [...linesOf(this.answers), ...linesOf(this.replaced, REPLACED)];
    const next = `${DRAFT}.next`;
    try {
      rmSync(next, { force: true });
      writeFileSync(next, lines.join(''), { flag: 'wx', mode: 0o600, flush: true });
      renameSync(next, DRAFT);
    } catch (error) {
      throw unwritable(DRAFT, error);
    }
  }
}

export function unwritable(file: string, error: unknown): Refusal {
  return new Refusal(
    'folder_unwritable',
    `${file} cannot be written (${(error as NodeJS.ErrnoException).code}). Run this in a folder of your own, on a disk with room.`,
  );
}
