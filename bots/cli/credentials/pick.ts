import { offersFor } from '../../../protocol/credentials/answer.js';
import type { Credential, CredentialRequest, Want } from '../../../protocol/credentials/types.js';
import { Refusal } from '../../../protocol/errors.js';
import { credentialIn } from '../../../protocol/wallet/held.js';
import type { Wallet } from '../../../protocol/wallet/index.js';
import type { Prompter } from '../prompt.js';
import { type Choice, type ConsentOptions, choose } from './consent.js';
import { shown } from './output.js';

type Held = Choice & { credential: Credential };

function heldIn({ credentials }: Wallet): Held[] {
  return credentials.flatMap(({ id, token }) => {
    const credential = credentialIn(token);
    if (!credential) return [];
    const { id: _holder, ...claims } = credential.subject;
    return [{ id, label: JSON.stringify(claims).slice(0, 200), credential }];
  });
}

async function pickUnnamed(
  want: Want,
  choices: Held[],
  options: ConsentOptions,
  prompter: Prompter,
): Promise<Held | undefined> {
  // Consent that was given in advance covers an optional credential only if it is named.
  const wanted =
    want.required ||
    (choices.length > 0 &&
      !options.consent &&
      (await prompter.confirm(`${want.type} is optional. Include it?`)));
  return wanted ? choose(choices, { ...options, credential: undefined }, prompter, want.type) : undefined;
}

/** One entry for each thing asked. Each id in `--credential` goes to the first of them that it fits. */
export async function pickCredentials(
  request: CredentialRequest,
  wallet: Wallet,
  now: Date,
  options: ConsentOptions,
  prompter: Prompter,
): Promise<(Credential | undefined)[]> {
  const held = heldIn(wallet);
  const unused = new Set(options.credential);
  const offers = offersFor(
    request,
    held.map(({ credential }) => credential),
    wallet.did,
    now,
  ).map(({ want, fitting }) => {
    const choices = held.filter(({ credential }) => fitting.includes(credential));
    const [named] = [...unused].flatMap((id) => choices.filter((choice) => choice.id === id));
    if (named) unused.delete(named.id);
    return { want, choices, named };
  });
  const [stray] = unused;
  if (stray) {
    throw new Refusal(
      'credential_not_found',
      `${shown(stray)} is not a current credential that meets the request, or another was named in its place. See \`ofage wallet list\`.`,
    );
  }
  const picks: (Credential | undefined)[] = [];
  for (const { want, choices, named } of offers)
    picks.push((named ?? (await pickUnnamed(want, choices, options, prompter)))?.credential);
  if (!picks.some(Boolean))
    throw new Refusal(
      'choice_missing',
      'All that is asked is optional, and nothing was picked. Name a credential with --credential.',
    );
  return picks;
}
