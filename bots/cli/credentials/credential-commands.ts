import { type Command, InvalidArgumentError, Option } from 'commander';
import { z } from 'zod';
import { FORMATS } from '../../../protocol/credentials/types.js';
import { listOf, secureUrl, whole } from '../../runtime/settings/types.js';
import { atOption, checked, subcommand } from '../command.js';
import { filled, issuerKeyOption, lazy, outOption } from './options.js';
import type { Asked } from './wants.js';

const did = z.string().regex(/^did:[a-z0-9]+:[\w.:%-]+$/, 'must be a DID, such as `ofage did create` prints');
const TYPE_HELP = 'such as MembershipCredential';

function onlyType(value: string, earlier?: string): string {
  if (earlier) throw new InvalidArgumentError('A credential has one type. Issue one credential for each.');
  return filled(value);
}

function addIssuing(credential: Command): void {
  const run = lazy(() => import('./issue.js'));
  subcommand(credential, 'issue', 'sign a credential, and register it so that it can be revoked')
    .requiredOption('--type <type>', TYPE_HELP, onlyType)
    .requiredOption('--subject <did>', "the holder's DID", checked(did))
    .requiredOption('--claims <file>', 'a JSON object of claims, or - for standard input', filled)
    .addOption(new Option('--key <file>', "the issuer's private key").argParser(filled).conflicts('wallet'))
    .option('--wallet <file>', "the issuer's wallet, in place of --key", filled)
    .option('--passphrase-file <file>', "read that wallet's passphrase from here", filled)
    .addOption(new Option('--format <format>', 'how it is signed').choices(FORMATS).default('paseto'))
    .option('--days <days>', 'how long it lasts', checked(whole(1, 36_500)), 365)
    .option('--no-revocable', 'it cannot be revoked, and needs no database')
    .addOption(outOption('credential'))
    .addOption(atOption())
    .action(run('issue'));
  const request = subcommand(credential, 'request', 'print a proof request for a wallet to answer');
  const note = (...option: Asked): Asked => {
    request.setOptionValue('asked', [...(request.getOptionValue('asked') ?? []), option]);
    return option;
  };
  const issuers = checked(listOf(did).refine((dids) => dids.length > 0, 'must not be empty'));
  request
    .requiredOption(
      '--type <type>',
      `${TYPE_HELP}; may be repeated, each followed by its own --issuer, --where, --fields and --optional`,
      (text) => note('type', filled(text)),
    )
    .option('--issuer <did>', 'an issuer to accept; may be repeated', (text) => note('issuer', issuers(text)))
    .option('--where <condition>', 'such as activeMember=true; may be repeated', (text) =>
      note('where', filled(text)),
    )
    .option('--fields <names>', 'claims that it must have, such as givenName,familyName', (text) =>
      note('fields', filled(text).split(/\s*,\s*/)),
    )
    .option('--optional', 'the holder may leave this credential out')
    .on('option:optional', () => note('optional'))
    .requiredOption('--audience <id>', 'your own DID or other name, which the answer is bound to', filled)
    .option('--nonce <nonce>', 'a value that you use once (default: random)', filled)
    .option('--name <name>', 'who asks, for the holder to read (default: the audience)', filled)
    .option('--purpose <text>', 'why you ask', filled, 'Check a credential')
    .option('--callback-url <url>', 'where the wallet posts its answer', checked(secureUrl))
    .option('--veriglob', "write it for Veriglob's SDK, which has no --issuer or --where")
    .option('--qr <file>', 'also write a QR code to this new PNG file', filled)
    .addOption(atOption())
    .action(run('request'));
}

function addRegistry(credential: Command): void {
  const run = lazy(() => import('./registry.js'));
  subcommand(credential, 'register <file>', 'verify a credential and put it in the registry')
    .addOption(issuerKeyOption())
    .addOption(atOption())
    .action(run('register'));
  subcommand(credential, 'revoke <id>', 'revoke a registered credential, for good')
    .requiredOption('--reason <text>', 'why', filled)
    .addOption(atOption())
    .action(run('revoke'));
  subcommand(credential, 'status <id>', 'print whether a credential is active or revoked').action(
    run('status'),
  );
  subcommand(credential, 'list', 'list registered credentials, newest first')
    .option('--issuer <did>', 'those from this issuer', filled)
    .option('--subject <did>', 'those about this subject', filled)
    .action(run('list'));
}

export function addCredential(program: Command): void {
  const credential = program
    .command('credential')
    .description('issue, request, verify and revoke credentials');
  addIssuing(credential);
  subcommand(credential, 'verify <file>', 'check a credential or presentation; - is standard input')
    .option('--audience <id>', 'the audience that a presentation must name', filled)
    .option('--nonce <nonce>', 'the nonce that a presentation must hold', filled)
    .option('--check-revocation', "ask the issuer's address in STATUS_ENDPOINTS, or else the registry")
    .addOption(issuerKeyOption())
    .addOption(atOption())
    .action(lazy(() => import('./verify.js'))('verify'));
  addRegistry(credential);
}
