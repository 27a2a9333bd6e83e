/** Lower comes first. A revocation guards others, so it overtakes even someone who is waiting. */
export const PRIORITY = { revocation: -1, waiting: 0, bulk: 10 } as const;
