import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { onTestFinished } from 'vitest';
import { configSchema } from '../../src/project/config.js';

/** A temporary folder that holds these files until the test ends. */
export function createFolder(files = {}) {
  const root = realpathSync(mkdtempSync(join(tmpdir(), 'ghost-test-')));
  onTestFinished(() => rmSync(root, { recursive: true, force: true, maxRetries: 5 }));
  writeFiles(root, files);
  return root;
}

export function writeFiles(root, files) {
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), content);
  }
}

/** A loaded `Project`, for tests of a single stage. */
export function projectOf(files = {}, config = {}) {
  return {
    root: createFolder(files),
    config: configSchema.parse(config),
    variables: { user: { ...process.env }, dotenv: {} },
    warnings: [],
  };
}
