import {
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { onTestFinished } from 'vitest';
import { configSchema } from '../../src/contracts/config.js';
import { otherManifests } from '../../src/languages/registry.js';

/** A temporary folder that holds these files until the test ends. */
export function createFolder(files = {}) {
  const root = realpathSync(mkdtempSync(join(tmpdir(), 'ghost-test-')));
  // `rmSync` would try again without looking for what was written meanwhile.
  onTestFinished(() => rm(root, { recursive: true, force: true, maxRetries: 5 }));
  writeFiles(root, files);
  return root;
}

export function writeFiles(root, files) {
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), content);
  }
}

export function readFiles(root) {
  const paths = readdirSync(root, { recursive: true }).filter((path) => statSync(join(root, path)).isFile());
  return Object.fromEntries(paths.map((path) => [path, readFileSync(join(root, path))]));
}

/** A loaded `Project`, for tests of a single stage. */
export function projectOf(files = {}, config = {}) {
  return {
    root: createFolder(files),
    config: configSchema.parse(config),
    variables: { user: { ...process.env }, dotenv: {} },
    otherManifests,
    warnings: [],
  };
}
