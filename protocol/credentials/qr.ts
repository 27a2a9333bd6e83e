import { Refusal } from '../errors.js';
import { SECOND } from '../time.js';
import { refuse } from './errors.js';
import { unwrapLink } from './link.js';

/** What the largest QR code holds at the lowest error correction. */
const MAX_QR_BYTES = 2953;
export const MAX_IMAGE_BYTES = 10 * 1024 * 1024;
const MAX_MEGAPIXELS = 16;
// The encoder stops at 1,024 pixels, and the largest code is 185 modules wide.
const PIXELS_PER_MODULE = 5;
const PNG_MAGIC = Buffer.from('89504e470d0a1a0a', 'hex');
const JPEG_MAGIC = Buffer.from('ffd8ff', 'hex');

interface Image {
  width: number;
  height: number;
  /** RGBA. */
  data: Uint8Array;
}

function refuseSize(): never {
  return refuse(
    'too_large',
    `The image is over 10 MB or ${MAX_MEGAPIXELS} megapixels. Crop it to the QR code.`,
  );
}

export async function toQrPng(text: string): Promise<Buffer> {
  if (Buffer.byteLength(text) > MAX_QR_BYTES) {
    refuse('too_large', `A QR code holds at most ${MAX_QR_BYTES} bytes. Use the text instead.`);
  }
  const [{ encodeQR }, { PNG }] = await Promise.all([import('qr'), import('pngjs')]);
  const rows = encodeQR(text, 'raw', { ecc: 'low', encoding: 'byte', border: 4, scale: PIXELS_PER_MODULE });
  const size = rows.length;
  const data = Buffer.alloc(size * size);
  for (const [y, row] of rows.entries())
    data.set(
      row.map((dark) => (dark ? 0 : 255)),
      y * size,
    );
  const png = Object.assign(new PNG(), { width: size, height: size, data });
  return PNG.sync.write(png, { colorType: 0, inputColorType: 0, inputHasAlpha: false, filterType: 2 });
}

/** The decoder allocates whatever any header chunk asks for, and inflates an interlaced image without limit. */
function checkPngHeaders(file: Buffer): void {
  for (let at = PNG_MAGIC.length; at + 8 <= file.length; at += 12 + file.readUInt32BE(at)) {
    if (file.toString('latin1', at + 4, at + 8) !== 'IHDR') continue;
    const pixels = file.readUInt32BE(at + 8) * file.readUInt32BE(at + 12);
    if (pixels === 0) refuse('malformed', 'The image is empty. Take a new screenshot.');
    if (pixels > MAX_MEGAPIXELS * 1e6) refuseSize();
    if (file[at + 20] !== 0) refuse('format_unsupported', 'The PNG is interlaced. Take a screenshot of it.');
  }
}

function flattenOnWhite(image: Image): Image {
  for (let at = 0; at < image.data.length; at += 4) {
    if (image.data[at + 3] === 0) image.data.fill(255, at, at + 4);
  }
  return image;
}

async function decodeImage(file: Buffer): Promise<Image> {
  if (file.subarray(0, PNG_MAGIC.length).equals(PNG_MAGIC)) {
    checkPngHeaders(file);
    return flattenOnWhite((await import('pngjs')).PNG.sync.read(file));
  }
  if (!file.subarray(0, JPEG_MAGIC.length).equals(JPEG_MAGIC)) {
    refuse('format_unsupported', 'This is not a PNG or JPEG image. Save the QR code as one of those.');
  }
  const { default: jpeg } = await import('jpeg-js');
  return jpeg.decode(file, { useTArray: true, maxResolutionInMP: MAX_MEGAPIXELS });
}

/** The code's text or, if that is a link to a wallet, what the link carries. */
export async function fromQrImage(bytes: Uint8Array): Promise<string> {
  if (bytes.length > MAX_IMAGE_BYTES) refuseSize();
  const { decodeQR } = await import('qr/decode.js');
  try {
    const { width, height, data } = await decodeImage(Buffer.from(bytes));
    // The defaults suit a camera feed, which gives up on each frame within milliseconds.
    return await unwrapLink(decodeQR({ width, height, data }, { effort: Infinity, timeLimit: 3 * SECOND }));
  } catch (error) {
    if (error instanceof Refusal) throw error;
    if (String(error).includes('limit exceeded')) refuseSize();
    return refuse('malformed', 'No QR code can be read in the image. Use a sharper one, or the text.');
  }
}
