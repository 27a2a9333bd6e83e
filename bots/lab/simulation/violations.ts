/** Each check, with the promise in the design that it holds the product to. */
export const PROMISE_OF = {
  edited_question_answered: 1,
  stranger_believed: 2,
  answer_reused: 3,
  age_wrong: 4,
  entitled_out: 5,
  cannot_pass: 5,
  never_settles: 5,
  audit_invalid: 5,
  no_shows: 6,
  private_in_public: 6,
  unasked_dm: 6,
  too_many_ages: 7,
  asked_too_much: 7,
  grant_unearned: 8,
  date_leaked: 9,
  unentitled_in: 10,
  told_verified: 10,
  deadline_unfair: 11,
  no_time_to_renew: 11,
  status_untrue: 11,
  status_fails: 11,
  fault_untold: 11,
  start_fails: 11,
  command_failed: 11,
  retried_for_ever: 11,
  no_button: 11,
  neighbour_slowed: 12,
  moderation_undone: 13,
  left_restricted: 13,
  overstays: 13,
  unverified_kept: 13,
  channel_unchecked: 13,
  needless_noise: 13,
  true_yes_lost: 14,
  no_remedy: 14,
  wrong_yes_stands: 14,
  told_wrong: 14,
} as const;

export type Code = keyof typeof PROMISE_OF;

export interface Violation {
  code: Code;
  promise: number;
  detail: string;
  community?: string;
  member?: string;
}

/** What a check yields. */
export type Breach = [code: Code, detail: string];
