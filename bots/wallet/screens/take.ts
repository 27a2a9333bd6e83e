import { MAX_WALLET_BYTES } from '../../../protocol/wallet/sealed.js';
import { readText } from '../files.js';
import { readPicture, scan } from '../scanner.js';
import type { Session } from '../session.js';
import { t } from '../texts/index.js';
import { h, labelled, note, textBox } from '../view/dom.js';
import { back, button, form, run, show } from '../view/screen.js';

/** Taking something in by camera, picture, file or paste. */

function cameraScreen(session: Session): void {
  const video = h('video', { muted: true, playsInline: true, ariaHidden: 'true' });
  const left = show(
    t('camera'),
    note('aim'),
    video,
    back(() => takeScreen(session)),
  );
  // Outside `run`, so that Back works while the camera looks.
  const found = scan(video, left);
  const finish = async (): Promise<void> => {
    if (left.aborted) return;
    takeScreen(session);
    await session.take((await found) ?? '');
  };
  void Promise.allSettled([found]).then(() => (left.aborted ? undefined : run(finish)));
}

export function takeScreen(session: Session): void {
  const [picker, pasted] = [h('input', { type: 'file' }), textBox({ required: true })];
  async function open(file: File): Promise<void> {
    await session.take(
      await (file.type.startsWith('image/') ? readPicture(file) : readText(file, MAX_WALLET_BYTES)),
    );
  }
  picker.onchange = () => {
    const file = picker.files?.[0];
    // So that the same file can be chosen again.
    picker.value = '';
    if (file) void run(() => open(file));
  };
  pasted.onpaste = ({ clipboardData }) => {
    const file = clipboardData?.files[0];
    if (file) void run(() => open(file));
  };
  show(
    t('take'),
    button('camera', () => cameraScreen(session), 'primary'),
    labelled('file', picker),
    form('next', () => session.take(pasted.value), labelled('pasteAny', pasted)),
    back(session.home),
  );
}
