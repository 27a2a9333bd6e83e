import { createHash } from 'node:crypto';
import { cborEncode } from '@owf/mdoc';
import { addExtension, setSizeLimits, Tag } from 'cbor-x';
import { refuseResponse } from './refusals.js';

/** What both transports share of the EU age verification profile. */

/** Also the name of its one namespace. */
export const DOC_TYPE = 'eu.europa.ec.av.1';

/** Of a whole form. A response with one certificate is about 3 KiB. */
export const MAX_RESPONSE_BYTES = 32 * 1024;

// The decoder beneath @owf/mdoc believes a declared length, so five bytes could ask it for a gigabyte.
setSizeLimits({ maxArraySize: 256, maxMapSize: 256, maxObjectSize: 256 });
// It also takes quadratic time over big integers, which no attestation holds. Only an encoder needs a class.
for (const tag of [2, 3])
  addExtension({
    tag,
    decode: () => refuseResponse('response_malformed', 'The response holds a big integer.'),
  } as never);

export const claimFor = (age: number): string => `age_over_${age}`;

/** CBOR inside CBOR (RFC 8949, 3.4.5.1). */
export const embed = (value: unknown): Tag => new Tag(cborEncode(value), 24);

/** What the device signs, which ties its response to one request. */
export function transcriptOf(handover: string, details: unknown[]): Uint8Array {
  return cborEncode([null, null, [handover, createHash('sha256').update(cborEncode(details)).digest()]]);
}
