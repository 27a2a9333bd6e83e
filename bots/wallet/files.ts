import { Problem } from './view/problems.js';

export function checkFileSize(file: File, maxBytes: number): void {
  if (file.size > maxBytes) throw new Problem('badSize');
}

/** Windows may have saved it as UTF-16. */
export async function readText(file: File, maxBytes: number): Promise<string> {
  checkFileSize(file, maxBytes);
  const bytes = new Uint8Array(await file.arrayBuffer());
  const wide = bytes[0] === 0xff || bytes[1] === 0 ? 'utf-16le' : 'utf-8';
  return new TextDecoder(bytes[0] === 0xfe || bytes[0] === 0 ? 'utf-16be' : wide).decode(bytes);
}
