import type { Wallet } from '../../protocol/wallet/contents.js';

/** What a screen gets once the wallet is unlocked. The passphrase is not kept. */
export interface Session {
  wallet: Wallet;
  home(): Promise<void>;
  lock(): Promise<void>;
  /** Opens a link, a credential or a request. */
  take(text: string): Promise<void>;
}
