import { defineConfig } from 'vitest/config';
import { BaseSequencer, type TestSpecification } from 'vitest/node';

const SLOW =
  /\/simulation\/|\/(faults|credential-cli|manual|playground|basis|browser-wallet|\w+-(gate|limits|move-in))\.test/;

/** In a fresh clone vitest starts with the largest files, and would end on a short, slow one by itself. */
class SlowFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]): Promise<TestSpecification[]> {
    const rank = ({ moduleId }: TestSpecification): number => (SLOW.test(moduleId) ? 0 : 1);
    return (await super.sort(files)).sort((a, b) => rank(a) - rank(b));
  }
}

export default defineConfig({
  test: {
    include: ['**/*.test.ts'],
    exclude: ['**/node_modules/**', 'dist/**'],
    // A translator's check needs no database.
    globalSetup:
      process.env.npm_lifecycle_event === 'texts:check' ? [] : ['bots/lab/e2e/support/global-setup.ts'],
    isolate: false,
    setupFiles: ['bots/lab/e2e/support/fresh-modules.ts', 'bots/lab/e2e/support/no-overlap.ts'],
    sequence: { sequencer: SlowFirst },
    testTimeout: 60_000,
    hookTimeout: 60_000,
    // More than a small machine has cores, since most files spend much of their time waiting.
    maxWorkers: 4,
  },
});
