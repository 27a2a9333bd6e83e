/** Every kind of event: who does it, how often, in which ways, and the words that a story has for it. */

export interface Kind {
  by: 'member' | 'moderator' | 'admin' | 'world';
  weight: number;
  /** `{who}` is the member, and `{how}` one of `hows`. */
  words: string;
  hows?: readonly string[];
  only?: 'discord' | 'telegram';
}

/** A source, and whether it gives the true date, an adult's, a minor's or a child's. A twist may follow the comma. */
const PROOFS = [
  ...['self: true', 'self: adult', 'roster: true', 'roster: true', 'signIn: true', 'signIn: adult'],
  ...['review: true', 'review: true', 'review: true', 'review: adult', 'review: minor', 'review: child'],
  ...['review: at least 18', 'review: at least 18', 'app: true', 'app: true', 'app: adult', 'app: child'],
  ...['review: minor, undone', 'review: adult, undone'],
  ...['passport: true', 'passport: true', 'passport: adult', 'passport: child', 'passport: adult, cancelled'],
  ...['passport: true, added long ago', 'passport: true, back elsewhere', 'passport: adult, unconfirmed'],
  ...['app: true, back elsewhere', 'app: adult, unconfirmed'],
  ...['signIn: true, back elsewhere', 'signIn: adult, unconfirmed'],
];

export const SETTINGS = {
  'no sign-in service': { OIDC_ISSUER: undefined },
  'sign-in counts as reviewed': { OIDC_ASSURANCE: 'reviewed' },
  'no age app issuer': { AGE_APP_ISSUERS: undefined },
  'age apps count as reviewed': { AGE_APP_ASSURANCE: 'reviewed' },
  'no Yivi': { YIVI: 'false' },
  'passports count as reviewed': { YIVI_ASSURANCE: 'reviewed' },
  'one account for each passport': { YIVI_ONE_ACCOUNT: 'true' },
  'no self-declared dates': { SELF_DECLARED: 'false' },
  'links carry no assurance': { LINK_CARRIES_ASSURANCE: 'false' },
  'another trusted provider': { TRUSTED_PROVIDERS: 'other.example.test' },
  'no provider bot on Discord': { DISCORD_PROVIDER_TOKEN: undefined },
  'no provider bot on Telegram': { TELEGRAM_PROVIDER_TOKEN: undefined },
} as const;

const SPANS = ['10m', '45m', '70m', '3h', '25h', '25h', '3d', '8d', '8d', '32d'];
export const WEATHERS = [
  'limits',
  'errors',
  'false errors',
  'repeats',
  'losses',
  'late answers',
  'no DNS',
  'no exchange',
] as const;

export const STEPS = {
  join: { by: 'member', weight: 10, words: '{who} comes to the community' },
  leave: { by: 'member', weight: 4, words: '{who} leaves' },
  rejoin: { by: 'member', weight: 3, words: '{who} leaves, and comes straight back' },
  verify: {
    by: 'member',
    weight: 22,
    words: '{who} asks to verify, and {how}',
    hows: [...Array(6).fill('shares'), 'shares, and takes it straight back', 'declines', 'stops at the card'],
  },
  share: {
    by: 'member',
    weight: 3,
    words: '{who} presses Share on their last card, {how}',
    hows: ['and leaves it at that', 'and takes it straight back'],
  },
  prove: { by: 'member', weight: 12, words: 'The provider hears about {who} from {how}', hows: PROOFS },
  link: { by: 'member', weight: 1, words: "{who} links an adult's reviewed account" },
  voidRecord: {
    by: 'member',
    weight: 1,
    words: 'The operator voids what {how} found about {who}',
    hows: ['every source', 'review', 'app', 'passport', 'signIn'],
  },
  withdraw: { by: 'member', weight: 2, words: '{who} takes their answers back' },
  forget: { by: 'member', weight: 2, words: '{who} uses /forget' },
  erase: { by: 'member', weight: 1, words: '{who} erases what the community holds' },
  moreTime: { by: 'member', weight: 1, words: '{who} asks for more time' },
  cheat: {
    by: 'member',
    weight: 1,
    words: '{who} tries {how}',
    hows: ['an edited question', "a stranger's signature", "a friend's pass"],
  },
  flood: { by: 'member', weight: 0.5, words: "{who} sends 20 of the admins' commands", only: 'telegram' },
  writeAsChannel: { by: 'member', weight: 1, words: '{who} writes as their channel', only: 'telegram' },
  rush: {
    by: 'member',
    weight: 0.7,
    words: 'A crowd arrives: {how}',
    hows: ['12 share', '25 share', '25 share', '8 stay silent', '25 press'],
  },

  ban: { by: 'moderator', weight: 2.5, words: 'A moderator bans {who}' },
  pardon: { by: 'moderator', weight: 1.5, words: "A moderator lifts {who}'s ban or restrictions" },
  restrict: {
    by: 'moderator',
    weight: 6,
    words: '{who} is restricted: {how}',
    hows: ['muted', 'muted for 2h', 'text only', 'text only by a bot', 'muted by a bot'],
    only: 'telegram',
  },
  captcha: {
    by: 'moderator',
    weight: 1,
    words: 'A captcha bot lifts every restriction of {who}',
    only: 'telegram',
  },
  approve: { by: 'moderator', weight: 3, words: "A captcha bot approves {who}'s request", only: 'telegram' },
  role: {
    by: 'moderator',
    weight: 5,
    words: 'Someone changes the roles of {who}: {how}',
    hows: ['gives the gated role', 'takes the gated role', 'gives another role', 'quarantines them'],
    only: 'discord',
  },

  revoke: { by: 'admin', weight: 1.5, words: 'The admin revokes {who}' },
  lift: { by: 'admin', weight: 1, words: "The admin lifts {who}'s revocation" },
  change: {
    by: 'admin',
    weight: 2,
    words: 'The admin sets {how}',
    hows: [
      ...['minAge 16', 'minAge 18', 'minAge 21', 'assurance self-declared', 'assurance reviewed'],
      ...['assurance verified', 'deadline 0', 'deadline 60', 'days 2', 'discreet true', 'discreet false'],
    ],
  },
  close: { by: 'admin', weight: 1.5, words: 'The admin turns the gate off' },
  moveIn: { by: 'admin', weight: 0.7, words: 'The admin gives existing members two hours' },
  hamper: {
    by: 'admin',
    weight: 1.5,
    words: 'The admin {how}',
    hows: ['removes our bot', "takes our bot's rights", 'takes a lesser right from our bot'],
  },
  onboarding: { by: 'admin', weight: 0.7, words: 'The admin has Onboarding give the role', only: 'discord' },
  mend: { by: 'admin', weight: 4, words: 'The admin puts everything right, and turns the gates on' },

  wait: { by: 'world', weight: 11, words: '{how} pass', hows: SPANS },
  down: { by: 'world', weight: 2, words: 'The bots are down for {how}', hows: ['1m', '70m', '70m', '25h'] },
  weather: { by: 'world', weight: 9, words: 'For a while: {how}', hows: WEATHERS },
  crash: { by: 'world', weight: 1.5, words: 'The bots will crash just after they next change a member' },
  badStart: { by: 'world', weight: 0.4, words: "The bots restart, and Discord's gateway answers one 503" },
  refuseDms: { by: 'world', weight: 1.5, words: "Discord refuses to open the provider's DMs" },
  setting: { by: 'world', weight: 4, words: 'The operator restarts with {how}', hows: Object.keys(SETTINGS) },
  undo: { by: 'world', weight: 2.5, words: 'The operator puts every setting back, and has Discord relent' },
  void: { by: 'world', weight: 0.7, words: "The operator voids the first reviewers' work" },
  backup: { by: 'world', weight: 0, words: 'The operators back up' },
  restore: {
    by: 'world',
    weight: 1.5,
    words: 'The {how} is restored from its backup',
    hows: ['consumer', 'provider'],
  },
} as const satisfies Record<string, Kind>;

export type Does = keyof typeof STEPS;
export type DoneBy<By extends Kind['by']> = {
  [D in Does]: (typeof STEPS)[D]['by'] extends By ? D : never;
}[Does];

export const kindOf = (does: Does): Kind => STEPS[does];

/** `70m`, `3h` or `8d`. */
export function millisecondsIn(span: string): number {
  return Number.parseInt(span, 10) * ({ m: 1, h: 60, d: 1440 }[span.slice(-1)] ?? 0) * 60_000;
}
