import { checkFileSize } from './files.js';
import { Problem } from './view/problems.js';

/** QR codes, from a picture or the camera. The browser decodes the image. */

const MAX_PICTURE_BYTES = 10 * 1024 * 1024;
const MAX_SIDE = 2000;
const FRAME_PAUSE_MS = 120;

async function codeIn(
  source: CanvasImageSource,
  width: number,
  height: number,
  timeLimit: number,
): Promise<string | undefined> {
  const { decodeQR } = await import('qr/decode.js');
  const scale = Math.min(1, MAX_SIDE / Math.max(width, height));
  const canvas = new OffscreenCanvas(Math.ceil(width * scale), Math.ceil(height * scale));
  const context = canvas.getContext('2d', { willReadFrequently: true });
  if (!context) throw new Problem('badBrowser');
  // A transparent background would read as black.
  context.fillStyle = 'white';
  context.fillRect(0, 0, canvas.width, canvas.height);
  context.drawImage(source, 0, 0, canvas.width, canvas.height);
  const image = context.getImageData(0, 0, canvas.width, canvas.height);
  try {
    return decodeQR(image, { effort: Infinity, timeLimit });
  } catch {
    // This is how the decoder says that it found none.
    return undefined;
  }
}

export async function readPicture(file: File): Promise<string> {
  checkFileSize(file, MAX_PICTURE_BYTES);
  const picture = await createImageBitmap(file).catch(() => {
    throw new Problem('badPicture');
  });
  const text = await codeIn(picture, picture.width, picture.height, 3000).finally(() => picture.close());
  if (text === undefined) throw new Problem('badPicture');
  return text;
}

function noCamera(): never {
  throw new Problem('badCamera');
}

/** Looks until it finds a code or `left` fires. Either way the camera is turned off. */
export async function scan(video: HTMLVideoElement, left: AbortSignal): Promise<string | undefined> {
  const wanted = { video: { facingMode: 'environment', width: { ideal: 1280 } } };
  const stream = await navigator.mediaDevices?.getUserMedia(wanted).catch(noCamera);
  if (!stream) noCamera();
  try {
    video.srcObject = stream;
    if (!left.aborted) await video.play().catch(noCamera);
    while (!left.aborted) {
      if (!stream.active) noCamera();
      const text = video.videoWidth > 0 && (await codeIn(video, video.videoWidth, video.videoHeight, 150));
      if (text) return text;
      await new Promise((resolve) => setTimeout(resolve, FRAME_PAUSE_MS));
    }
    return undefined;
  } finally {
    for (const track of stream.getTracks()) track.stop();
  }
}
