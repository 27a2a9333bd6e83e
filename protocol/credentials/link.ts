import { readLimited } from '../read-limited.js';
import { refuse } from './errors.js';
import { checkSize, MAX_DOCUMENT_BYTES } from './json.js';

/**
 * A link to a wallet carries its content after the `#`, which no server sees. That is the text itself,
 * percent-encoded, or `z1.<deflated text>`, or for a JWT `j1.<deflated header and payload>.<signature>`.
 */

/** What the bots' documents have in common. Links in the wild depend on every byte: never change it. */
export const DICTIONARY: Buffer = Buffer.from(
  [
    '{"alg":"EdDSA","typ":"JWT","kid":"dns:#key-1"}\n{"iss":"dns:","sub":"discord:telegram:","nbf":1,"exp":1',
    ',"vc":{"@context":["https://www.w3.org/2018/credentials/v1",{"@vocab":"https://www.w3.org/ns/credentials/',
    'issuer-dependent#"}],"type":["VerifiableCredential","AgePassCredential"],"credentialSubject":{"id":"',
    '","minAge":18,"assurance":"self-declared"reviewed"verified"},"issuer":"dns:","issuanceDate":"20',
    'Z","expirationDate":"20{"version":"ofage.age-proof-request.v1","audience":"dns:","verifierName":"',
    '","nonce":"","createdAt":"20","providers":["IdentityEducationEmploymentMembershipCredential/v1/enroll',
    '{"type":"number","minimum":"maximum":{"type":"string","format":"date","formatMinimum":"formatMaximum":"',
    '{"presentation_definition":{"id":"","name":"","purpose":"For the Telegram Discord account ',
    '. Go on only if that account is yours.","input_descriptors":[{"id":"","constraints":{"fields":[{"path":',
    '["$.type","$.vc.type"],"filter":{"type":"array","contains":{"const":"Credential"}}},{"path":["$.iss",',
    '"$.issuer.id","$.issuer"],"filter":{"type":"string","enum":["did:key:z6Mk"]}},{"path":["$.credentialSubject.',
    '","$.vc.credentialSubject."],"filter":{"type":"boolean","const":true}',
    '}]}}]},"challenge":"","domain":"dns:","expiresAt":"20Z","callbackUrl":"https://',
    '/v1/present"}',
  ].join(''),
);

function damaged(): never {
  return refuse('malformed', 'The link is cut off or damaged. Copy all of it again.');
}

/** Browsers take no dictionary, so it goes in front as a stored block (RFC 1951, 3.2.4) and is cut off after. */
async function inflate(packed: string): Promise<string> {
  const header = Buffer.alloc(5);
  header.writeUInt16LE(DICTIONARY.length, 1);
  header.writeUInt16LE(DICTIONARY.length ^ 0xffff, 3);
  const reader = new Blob([Buffer.concat([header, DICTIONARY, Buffer.from(packed, 'base64url')])])
    .stream()
    .pipeThrough<Uint8Array>(new DecompressionStream('deflate-raw'))
    .getReader();
  // Safari cannot iterate a stream.
  async function* chunks(): AsyncGenerator<Uint8Array> {
    for (let next = await reader.read(); !next.done; next = await reader.read()) yield next.value;
  }
  const bytes = await readLimited(chunks(), DICTIONARY.length + MAX_DOCUMENT_BYTES).catch(damaged);
  if (!bytes)
    refuse('too_large', `The link holds over ${MAX_DOCUMENT_BYTES / 1024} KB. Ask for a smaller one.`);
  return bytes.toString('utf8', DICTIONARY.length);
}

/** What a wallet link carries. Any other text comes back as it is. */
export async function unwrapLink(text: string): Promise<string> {
  const fragment = /^<?https?:\/\/[^\s#]+#([^\s>]+)>?$/.exec(text.trim())?.[1];
  if (!fragment) return text;
  checkSize(fragment);
  const [form, packed = '', signature] = fragment.split('.');
  if (form === 'z1') return inflate(packed);
  if (form === 'j1') {
    const parts = (await inflate(packed)).split('\n').map((part) => Buffer.from(part).toString('base64url'));
    return [...parts, signature ?? damaged()].join('.');
  }
  try {
    return decodeURIComponent(fragment);
  } catch {
    return damaged();
  }
}
