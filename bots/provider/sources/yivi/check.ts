import { Refusal } from '../../../../protocol/errors.js';
import { type Asked, checkDisclosure, type Disclosed } from '../../../../protocol/yivi/disclosure.js';
import { holdsInWorker } from '../../../../protocol/yivi/queue.js';
import type { Provider } from '../../context.js';
import { currentCopy, tryRefresh } from './scheme.js';

export interface Checked extends Disclosed {
  /** The scheme key that vouches for the issuer's. */
  signer: string;
}

/** Checks what the app posted against what a session asked for, off the main thread. */
export async function checkProof(provider: Provider, body: unknown, asked: Asked): Promise<Checked> {
  const check = async (): Promise<Checked> => {
    const { scheme, signer } = await currentCopy(provider);
    return { ...(await checkDisclosure(body, asked, scheme, provider.now(), holdsInWorker)), signer };
  };
  try {
    return await check();
  } catch (error) {
    if (!(error instanceof Refusal && error.code === 'key_unknown')) throw error;
    // The issuer may have begun to use a new key since the last refresh.
    await tryRefresh(provider);
    return check();
  }
}
