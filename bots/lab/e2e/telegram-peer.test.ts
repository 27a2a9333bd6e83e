import TelegramServer from 'telegram-test-api';
import { afterAll, expect, test } from 'vitest';
import { createBoundRequest } from '../../../protocol/bound.js';
import { encodeToken } from '../../../protocol/token.js';
import { verifyResponse } from '../../../protocol/verify.js';
import { linkFor } from '../../provider/service.js';
import { until } from '../sandbox/stage.js';
import { CONSUMER, PROVIDER } from '../sandbox/world.js';
import { freePort } from './support/ports.js';
import { useWorld } from './support/world.js';

// The provider's DM against a Bot API server that we did not write.

const token = '123:peer';
const server = new TelegramServer({ host: '127.0.0.1', port: await freePort() });
await server.start();
afterAll(() => server.stop());
const { world } = await useWorld({
  TELEGRAM_API_URL: server.config.apiURL,
  TELEGRAM_PROVIDER_TOKEN: token,
  TELEGRAM_CONSUMER_TOKEN: undefined,
});

test('a person opens a request, enrolls and shares', async () => {
  const { consumer, provider } = world.app;
  const client = server.getClient(token, { userId: 77, chatId: 77 });
  const shown = (pattern: RegExp) =>
    until(String(pattern), () =>
      server.storage.botMessages.findLast(({ message }) => pattern.test(message.text)),
    );
  const press = ({ message, messageId }, label: string) => {
    const { callback_data } = message.reply_markup.inline_keyboard.flat().find(({ text }) => text === label);
    return client.sendCallback(
      client.makeCallbackQuery(callback_data, { message: { message_id: messageId } } as any),
    );
  };

  // A consumer name of its own keeps the running consumer from collecting the answer.
  const consumerDomain = `peer.${CONSUMER}`;
  provider.consumerKeys = { keysOf: async () => [{ ...consumer.key.publicKey, source: 'pinned' }] };
  const link = linkFor(provider, consumerDomain);
  const community = { id: 'telegram:-1001', name: 'Wine Club' };
  const request = createBoundRequest(
    {
      consumerDomain,
      providerDomain: PROVIDER,
      account: 'telegram:77',
      community,
      minAge: 18,
      minAssurance: 'self-declared',
      admissionDays: 30,
    },
    { key: consumer.key, now: world.now() },
  );
  await link.submit(encodeToken(request));

  await client.sendCommand(client.makeCommand(`/start open_${request.requestId}`));
  await shown(/Wine Club asks.*I don't know your age/s);
  await client.sendMessage(client.makeMessage('12 April 1998'));
  await press(await shown(/Were you born on 12 April 1998/), "Yes, that's right");
  await press(await shown(/Your answer: Yes/), 'Share');
  await shown(/^Shared/);

  const [item] = await link.poll([], AbortSignal.timeout(5000));
  const options = { trusted: [PROVIDER], keys: consumer.providerKeys, now: world.now() };
  expect(await verifyResponse(item!.token, encodeToken(request), options)).toMatchObject({
    valid: true,
    answer: true,
  });
});
