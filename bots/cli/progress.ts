type Progress = (done: number, total: number) => void;

const BAR_WIDTH = 30;

/** Runs `work` with a progress bar if standard error is a terminal, and clears it afterwards. */
export async function withBar<T>(label: string, work: (progress?: Progress) => Promise<T>): Promise<T> {
  if (!process.stderr.isTTY) return work();
  let shown = -1;
  try {
    return await work((done, total) => {
      const percent = Math.floor((100 * done) / total);
      if (percent === shown) return;
      shown = percent;
      const bar = '#'.repeat((BAR_WIDTH * percent) / 100).padEnd(BAR_WIDTH, '-');
      process.stderr.write(`\r${label} [${bar}] ${percent}%`);
    });
  } finally {
    process.stderr.write('\r\x1b[K');
  }
}
