/** `node:module` for the proof worker. */
export function createRequire(): () => unknown {
  return () => {
    // Inside `try`, the bundler lets the optional package be missing. `loadDock` then refuses.
    try {
      return require('@docknetwork/crypto-wasm');
    } catch (cause) {
      throw new Error('The page was built without @docknetwork/crypto-wasm.', { cause });
    }
  };
}
