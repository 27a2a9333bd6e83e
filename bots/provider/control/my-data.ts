import type { Button, Call, Reply } from '../../chat/chat.js';
import { lines, type Message, paragraphs, say } from '../../chat/messages/say.js';
import { assuranceWords } from '../../chat/messages/words.js';
import type { ReceivedRequest } from '../../runtime/generated/client.js';
import { askedIn } from '../consent/requests.js';
import { ownRequest } from '../consent/show.js';
import { withdrawAnswers } from '../consent/withdrawals.js';
import type { Provider } from '../context.js';
import { cautionsOf } from '../records/cautions.js';
import { limitsIn, seenFrom, standing } from '../records/evidence.js';
import { accountsOf, countedIn, findRecord, type PersonRecord } from '../records/record.js';

const PAGE = 5;
const WORDS = { on: 'mydataBorn', by: 'mydataBound', after: 'mydataAfter' } as const;
const FIELDS = { on: 'dateOfBirth', by: 'bornOnOrBefore', after: 'bornAfter' } as const;

function describeRecord(record: PersonRecord | undefined, account: string): Message {
  const findings = seenFrom(account, countedIn(record), record?.trust.current.links ?? false);
  const shown = [...standing(findings), ...limitsIn(record?.findings ?? []).slice(-1)];
  const unused = findings.length < (record?.findings.length ?? 0);
  return lines(
    say('mydataAccounts', { accounts: accountsOf(record, account).join(', ') }),
    ...shown.map(({ born, date, assurance }) =>
      say(WORDS[born], { date: { day: date }, assurance: assuranceWords(assurance) }),
    ),
    unused ? say('mydataUnused') : shown.length === 0 && say('mydataNoRecord'),
  );
}

function describeAnswer(row: ReceivedRequest): Message {
  const entry = say('mydataAnswer', {
    date: { day: (row.sharedAt ?? row.createdAt).toISOString() },
    answer: say(row.answer ? 'yes' : 'no'),
    age: row.minAge,
    community: askedIn(row),
    consumer: row.consumer,
  });
  return row.state === 'withdrawn' ? say('mydataWithdrawn', { entry }) : entry;
}

export async function showMyData(provider: Provider, { account }: Call, page = 0): Promise<Reply> {
  const record = await findRecord(provider, account);
  const found = await provider.db.receivedRequest.findMany({
    where: { account: { in: accountsOf(record, account) }, sharedAt: { not: null } },
    orderBy: [{ sharedAt: 'desc' }, { id: 'asc' }],
    skip: Math.min(Math.abs(Math.trunc(page)), 10_000) * PAGE,
    take: PAGE + 1,
  });
  const answers = found.slice(0, PAGE);
  const buttons: Button[] = answers
    .filter(({ state }) => state === 'shared')
    .map((row) => ({
      label: say('withdrawButton', { community: askedIn(row) }),
      action: `withdraw_${row.id}`,
    }));
  if (found.length > PAGE) buttons.push({ label: say('olderButton'), action: `mydata_${page + 1}` });
  return {
    text: paragraphs(
      describeRecord(record, account),
      answers.length > 0
        ? lines(say('mydataAnswers'), ...answers.map(describeAnswer))
        : say('mydataNoAnswers'),
      say('mydataNext'),
    ),
    buttons: [...buttons, { label: say('exportButton'), action: 'export' }],
  };
}

export async function exportMyData(provider: Provider, { account }: Call): Promise<Reply> {
  const record = await findRecord(provider, account);
  const where = { account: { in: accountsOf(record, account) } };
  const requests = await provider.db.receivedRequest.findMany({ where, orderBy: { createdAt: 'asc' } });
  const data = {
    version: 'ofage.mydata.v1',
    provider: provider.domain,
    accounts: record?.accounts.map(({ id, locale }) => ({ account: id, locale })) ?? [{ account }],
    sources: (record?.findings ?? (await cautionsOf(provider, provider.db, [account]))).map(
      ({ born, date, source, issuer, assurance, account, reviewer, credential, createdAt }) => ({
        [FIELDS[born]]: date,
        issuer,
        source,
        assurance,
        account,
        reviewer,
        credential,
        recordedAt: createdAt,
      }),
    ),
    waiting: await provider.db.draft.findMany({ where, select: { kind: true, expiresAt: true } }),
    reviews: await provider.db.review.findMany({ where, omit: { id: true } }),
    requests: requests.map((row) => {
      const { token: _token, ...rest } = row;
      return { ...rest, name: askedIn(row) };
    }),
  };
  return {
    text: say('mydataExported'),
    file: { name: 'ofage-my-data.json', content: Buffer.from(JSON.stringify(data, null, 2)) },
  };
}

export async function withdraw(provider: Provider, call: Call, handle: string): Promise<Reply> {
  const { row } = await ownRequest(provider, call, handle);
  const count = await provider.db.$transaction((tx) => withdrawAnswers(provider, tx, { id: row.id }));
  provider.events.emit('inbox');
  return { text: count > 0 ? say('withdrawn', { community: askedIn(row) }) : say('withdrawnAlready') };
}
