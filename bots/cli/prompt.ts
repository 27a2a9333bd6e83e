import { createInterface } from 'node:readline';
import { Writable } from 'node:stream';

/** Questions on the terminal, or answers piped in one to a line. The end of input answers with nothing. */
export interface Prompter {
  ask(question: string, options?: { secret?: boolean }): Promise<string>;
  confirm(question: string): Promise<boolean>;
  /** Whether the last answer was the end of input. */
  hasEnded(): boolean;
}

export async function withPrompter<T>(work: (prompter: Prompter) => Promise<T>): Promise<T> {
  let hidden = false;
  const output = new Writable({
    write(chunk, _encoding, done) {
      if (!hidden) process.stderr.write(chunk);
      done();
    },
  });
  let reader: ReturnType<typeof createInterface> | undefined;
  let answers: AsyncIterator<string> | undefined;
  let [closed, ended] = [false, false];
  const ask: Prompter['ask'] = async (question, { secret = false } = {}) => {
    reader ??= createInterface({
      input: process.stdin,
      output,
      historySize: 0,
      terminal: process.stdin.isTTY === true,
    })
      .on('SIGINT', () => {
        process.stderr.write('\n');
        process.exit(130);
      })
      .on('close', () => {
        closed = true;
      });
    answers ??= reader[Symbol.asyncIterator]();
    hidden = false;
    // Not through the reader, which would show a secret that was typed ahead.
    if (closed || secret) process.stderr.write(`${question} `);
    else {
      reader.setPrompt(`${question} `);
      reader.prompt(true);
    }
    hidden = secret;
    const { value = '', done = false } = await answers.next();
    // Until the next question, which may be for a secret.
    hidden = true;
    ended = done;
    if (secret || ended || !process.stdin.isTTY) process.stderr.write('\n');
    return value;
  };
  try {
    return await work({
      ask,
      hasEnded: () => ended,
      confirm: async (question) => /^y(es)?$/i.test((await ask(`${question} [y/N]`)).trim()),
    });
  } finally {
    reader?.close();
  }
}
