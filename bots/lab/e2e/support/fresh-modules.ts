import { vi } from 'vitest';

// A worker keeps the libraries loaded from one test file to the next. Each file gets our own modules afresh.
vi.resetModules();
