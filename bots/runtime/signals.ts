const SECOND_PRESS_MS = 1000;

/** Resolves on the first SIGINT or SIGTERM. A later one ends the process without waiting for the drain. */
export function stopSignal(): Promise<void> {
  return new Promise((resolve) => {
    let firstAt: number | undefined;
    const onSignal = (): void => {
      // npm passes Ctrl-C on, so one press can arrive twice.
      if (firstAt !== undefined && Date.now() - firstAt > SECOND_PRESS_MS) process.exit(1);
      if (firstAt === undefined && process.stderr.isTTY)
        console.error('Finishing what is under way. Press Ctrl-C again to stop at once.');
      firstAt ??= Date.now();
      resolve();
    };
    process.on('SIGINT', onSignal).on('SIGTERM', onSignal).on('SIGHUP', onSignal);
  });
}
