import type { Command } from 'commander';
import { z } from 'zod';
import { Refusal } from '../../../protocol/errors.js';
import { type Common, checked, repeated, subcommand, tell } from '../command.js';

interface Asked extends Common {
  predicates?: string;
  challenge: string;
  domain: string;
}

type Zk = typeof import('../../../protocol/zk/index.js');
type Tools = Zk & typeof import('./files.js') & typeof import('./output.js');

async function load(): Promise<Tools> {
  return {
    ...(await import('../../../protocol/zk/index.js')),
    ...(await import('./files.js')),
    ...(await import('./output.js')),
  };
}

async function readJson<T>(path: string, schema: z.ZodType<T>, what: string): Promise<T> {
  const { readUnicode } = await load();
  const text = await readUnicode(path);
  try {
    return schema.parse(JSON.parse(text));
  } catch (error) {
    const { adviceFor } = await import('../../../protocol/zk/types.js');
    // The parser's own message would quote the file.
    throw new Refusal(
      'malformed',
      `${path} does not hold ${what}.${adviceFor(error)} See docs/credential-tools.md.`,
    );
  }
}

async function readPredicates(path?: string): Promise<z.infer<Zk['predicateSchema']>[] | undefined> {
  const { predicateSchema } = await load();
  return path === undefined ? undefined : readJson(path, predicateSchema.array(), 'a list of predicates');
}

async function keygen(options: Common & { out: string }): Promise<void> {
  const { generateBbsKeyPair, writeNew, report } = await load();
  const pair = await generateBbsKeyPair();
  await writeNew(options.out, `${JSON.stringify(pair)}\n`);
  tell(`Wrote ${options.out}. Keep it secret, and give verifiers the public key.`);
  report(options, { publicKey: pair.publicKey }, pair.publicKey);
}

async function issue(file: string, options: Common & { key: string; out?: string }): Promise<void> {
  const { issueZkCredential, zkCredentialSchema, give } = await load();
  const { privateKey } = await readJson(options.key, z.object({ privateKey: z.string() }), 'a BBS+ key pair');
  const attributes = await readJson(
    file,
    zkCredentialSchema.shape.attributes,
    'attributes within the limits',
  );
  const credential = await issueZkCredential({ privateKey, attributes });
  await give(options, credential, JSON.stringify(credential));
}

async function prove(file: string, options: Asked & { reveal?: string[]; out?: string }): Promise<void> {
  const { createZkPresentation, zkCredentialSchema, give } = await load();
  const { ageCredentialSchema } = await import('../../../protocol/zk/age-proof.js');
  // The provider's age credential holds an ordinary one, beside the statement about its key.
  const unwrapped = z.preprocess(
    (json) => ageCredentialSchema.safeParse(json).data?.credential ?? json,
    zkCredentialSchema,
  );
  const presentation = await createZkPresentation({
    credential: await readJson(file, unwrapped, 'a zero-knowledge credential'),
    reveal: options.reveal ?? [],
    predicates: (await readPredicates(options.predicates)) ?? [],
    challenge: options.challenge,
    domain: options.domain,
  });
  await give(options, presentation, JSON.stringify(presentation));
}

async function verify(file: string, options: Asked & { publicKey: string }): Promise<void> {
  const { verifyZkPresentation, zkPresentationSchema, report } = await load();
  try {
    const proved = await verifyZkPresentation({
      ...options,
      presentation: await readJson(file, zkPresentationSchema, 'a zero-knowledge presentation'),
      predicates: await readPredicates(options.predicates),
    });
    report({ json: true }, { valid: true, code: 'ok', ...proved });
    if (!options.predicates)
      tell('No --predicates were given. Check that those proved are the ones you need.');
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    report({ json: true }, { valid: false, code: error.code, message: error.message });
    tell(error.message);
    process.exitCode = 1;
  }
}

const filled = checked(z.string().min(1), 'must not be empty');

function asking(command: Command): Command {
  return command
    .requiredOption('--challenge <text>', "the verifier's one-time value", filled)
    .requiredOption('--domain <name>', 'who the proof is for', filled)
    .option('--predicates <file>', 'a JSON list of the statements to be proved', filled);
}

export function addZk(program: Command): void {
  const zk = program.command('zk').description('zero-knowledge proofs (experimental and unaudited)');
  const names = repeated((list) => list.split(',').map(filled));
  subcommand(zk, 'keygen', 'make a BBS+ key pair, and print its public key')
    .requiredOption('--out <file>', 'a new file for the pair')
    .action(keygen);
  subcommand(zk, 'issue <attributes>', 'sign a JSON file of attributes')
    .requiredOption('--key <file>', 'the key pair from `ofage zk keygen`')
    .option('--out <file>', 'a new file for the credential')
    .action(issue);
  asking(subcommand(zk, 'prove <credential>', 'make a presentation'))
    .option('--reveal <names>', 'attributes to disclose, separated by commas', names)
    .option('--out <file>', 'a new file for the presentation')
    .action(prove);
  asking(subcommand(zk, 'verify <presentation>', 'check a presentation'))
    .requiredOption('--public-key <key>', "the issuer's public key, in base64", filled)
    .action(verify);
}
