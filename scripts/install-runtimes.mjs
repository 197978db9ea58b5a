import { installFromNpm } from './test-packages.mjs';

// Bun and Deno, for the tests. Their programs come in platform packages, so no install script has to run.
await installFromNpm('test/fixtures/runtimes', '.cache/runtimes');
