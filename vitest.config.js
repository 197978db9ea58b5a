import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';
import { BaseSequencer } from 'vitest/node';

// Every Node process would parse these at its start, and no test leaves the machine.
delete process.env.NODE_EXTRA_CA_CERTS;

const isLong = ({ moduleId }) =>
  /\/test\/(e2e\/|serve\/|report\/page|runners\/warm|gate\/|generate\/)/.test(moduleId);

/** A fresh clone has no timings to go by, and a long file that starts last would run alone. */
class LongFirst extends BaseSequencer {
  async sort(files) {
    return (await super.sort(files)).sort((a, b) => isLong(b) - isLong(a));
  }
}

/**
 * `npm run test:quick` leaves out the folders whose tests mostly wait for other programs: test runners, databases,
 * editors and a browser. Of the end-to-end tests it keeps the story of one save. Any other test is in it.
 */
const slow = [
  'test/{runners,sandbox,services,serve,report/page}/**',
  'test/e2e/*/**/*.ts',
  'test/e2e/!(watch).test.ts',
];

export default defineConfig(({ mode }) => ({
  test: {
    include: ['test/**/*.test.ts'],
    exclude: ['test/fixtures/**', ...(mode === 'quick' ? slow : [])],
    setupFiles: ['test/support/environment.ts'],
    alias: { 'ts-morph': fileURLToPath(new URL('test/support/compiler.ts', import.meta.url)) },
    sequence: { sequencer: LongFirst },
    testTimeout: 180_000,
    hookTimeout: 180_000,
    // One more than CI has cores, since tests also wait: for a time limit, a quiet moment or the disk.
    maxWorkers: 3,
    // No test mocks a module, and loading the parsers again for each file would cost a minute.
    isolate: false,
    restoreMocks: true,
    unstubEnvs: true,
  },
}));
