import { createRequire } from 'node:module';
import type { Dock } from '../../../protocol/zk/dock.js';
import {
  createZkPresentation,
  generateBbsKeyPair,
  issueZkCredential,
  verifyZkPresentation,
} from '../../../protocol/zk/index.js';
import { scalarBytes } from '../../../protocol/zk/scalars.js';
import { inTurns, median } from './measure.js';

const ROUNDS = 5;
const BORN = 19980412;
const CUTOFF = 20080302;

/** The same proof with Dock alone, on this thread, and with every statement built beforehand. */
async function bareProof(): Promise<() => void> {
  const dock: Dock = createRequire(import.meta.url)('@docknetwork/crypto-wasm');
  await dock.initializeWasm();
  const label = Buffer.from('bench');
  const messages = [1, 2, 3, 4, BORN].map((value) => scalarBytes(BigInt(value)));
  const known = new Map([...messages.entries()].slice(0, 3));
  const hidden = new Map([...messages.entries()].slice(3));
  const params = dock.bbsPlusGenerateSignatureParamsG1(messages.length, label);
  const privateKey = dock.bbsPlusGenerateSigningKey(label);
  const publicKey = dock.bbsPlusGeneratePublicKeyG2(privateKey, params);
  const signature = dock.bbsPlusSignG1(messages, privateKey, params, false);
  const range = dock.generateBoundCheckBppStatement(
    0,
    CUTOFF,
    dock.boundCheckBppSetup(label, 2, 64, true),
    true,
  );
  const proved = [dock.generatePoKBBSPlusSignatureProverStatement(params, known, false), range];
  const checked = [dock.generatePoKBBSPlusSignatureVerifierStatement(params, publicKey, known, false), range];
  const same = [
    dock.generateWitnessEqualityMetaStatement(new Set<[number, number]>().add([0, 4]).add([1, 0])),
  ];
  const witnesses = [
    dock.generatePoKBBSPlusSignatureWitness(signature, hidden, false),
    dock.generateBoundCheckBppWitness(scalarBytes(BigInt(BORN))),
  ];
  return () => {
    const proof = dock.generateCompositeProofG1WithDeconstructedProofSpec(proved, same, [], witnesses, label);
    const { verified } = dock.verifyCompositeProofG1WithDeconstructedProofSpec(
      proof,
      checked,
      same,
      [],
      label,
    );
    if (!verified) throw new Error('The bare proof did not verify.');
  };
}

export async function benchZk(): Promise<Record<string, number>> {
  const [{ publicKey, privateKey }, bare] = await Promise.all([generateBbsKeyPair(), bareProof()]);
  const attributes = {
    account: 'discord:1',
    assurance: 'document',
    expires: '2030-01-01',
    born: BORN,
    serial: 7,
  };
  const credential = await issueZkCredential({ privateKey, attributes });
  const reveal = ['account', 'assurance', 'expires'];
  const predicates = [{ attribute: 'born', type: 'less_than' as const, value: CUTOFF }];
  const asked = { predicates, challenge: 'n-1', domain: 'gate.test' };

  const proveMs: number[] = [];
  const verifyMs: number[] = [];
  const ours = async (): Promise<void> => {
    const start = performance.now();
    const presentation = await createZkPresentation({ credential, reveal, ...asked });
    const proved = performance.now();
    await verifyZkPresentation({ presentation, publicKey, ...asked });
    proveMs.push(proved - start);
    verifyMs.push(performance.now() - proved);
  };
  const { aOverB } = await inTurns(ROUNDS, ours, bare);
  return { zkRatio: aOverB, zkProveMs: median(proveMs.slice(1)), zkVerifyMs: median(verifyMs.slice(1)) };
}
