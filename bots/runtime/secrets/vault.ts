import { createCipheriv, createDecipheriv, createHmac, randomBytes } from 'node:crypto';
import { Refusal } from '../../../protocol/errors.js';

/** Encryption at rest, and keyed hashes. `context` ties a value to its row, so it cannot be moved. */
export interface Vault {
  /** What every value sealed with the current key starts with. */
  readonly prefix: string;
  seal(text: string, context: string): string;
  open(sealed: string, context: string): string;
  /** Recognises a value later without storing it. It stays the same when the data key is rotated. */
  marker(kind: string, value: string): string;
}

interface DataKeyRow {
  id: string;
  markerKey: string;
}

interface DataKeyTable {
  findMany(): Promise<DataKeyRow[]>;
  createMany(args: { data: DataKeyRow[]; skipDuplicates: true }): Promise<unknown>;
}

const NONCE_BYTES = 12;
const TAG_BYTES = 16;
const MARKER_KEY = 'marker key';

function hmac(key: Buffer | string, text: string): string {
  return createHmac('sha256', key).update(text).digest('base64url');
}

const idOf = (key: Buffer): string => hmac(key, 'key id').slice(0, 8);

/** AES-256-GCM, as `<key id>.<nonce, ciphertext and tag>`. The first key seals; all of them open. */
function createCipher(keys: readonly Buffer[], setting: string): Omit<Vault, 'marker'> {
  const byId = new Map(keys.map((key) => [idOf(key), key]));
  const current = keys[0] as Buffer;
  const prefix = `${idOf(current)}.`;
  return {
    prefix,
    seal(text, context) {
      const nonce = randomBytes(NONCE_BYTES);
      const cipher = createCipheriv('aes-256-gcm', current, nonce).setAAD(Buffer.from(context));
      const bytes = Buffer.concat([nonce, cipher.update(text), cipher.final(), cipher.getAuthTag()]);
      return prefix + bytes.toString('base64url');
    },
    open(sealed, context) {
      const [id = '', body = ''] = sealed.split('.');
      const key = byId.get(id);
      if (!key) {
        throw new Refusal(
          'data_key_wrong',
          `The database holds data sealed with a key that ${setting} lacks. Restore that key, or list it ` +
            'after the new one until `ofage rekey` has finished. Nothing was changed.',
        );
      }
      const bytes = Buffer.from(body, 'base64url');
      const decipher = createDecipheriv('aes-256-gcm', key, bytes.subarray(0, NONCE_BYTES), {
        authTagLength: TAG_BYTES,
      });
      decipher.setAAD(Buffer.from(context)).setAuthTag(bytes.subarray(-TAG_BYTES));
      return Buffer.concat([
        decipher.update(bytes.subarray(NONCE_BYTES, -TAG_BYTES)),
        decipher.final(),
      ]).toString();
    },
  };
}

/** Refuses, before writing anything, unless `keys` holds every key that the database has in use. */
export async function openVault(
  table: DataKeyTable,
  keys: readonly Buffer[],
  setting: string,
): Promise<Vault> {
  const cipher = createCipher(keys, setting);
  const readMarkerKey = async (): Promise<string | undefined> =>
    (await table.findMany()).map((row) => cipher.open(row.markerKey, MARKER_KEY))[0];
  const known = (await readMarkerKey()) ?? randomBytes(32).toString('base64url');
  const row = { id: cipher.prefix, markerKey: cipher.seal(known, MARKER_KEY) };
  await table.createMany({ data: [row], skipDuplicates: true });
  // Read again: a replica that started at the same moment may have written first.
  const markerKey = (await readMarkerKey()) as string;
  return { ...cipher, marker: (kind, value) => hmac(markerKey, `${kind}\n${value}`) };
}
