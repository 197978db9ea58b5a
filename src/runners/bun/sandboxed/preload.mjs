// Bun loads this ahead of a test file. It says nothing itself of a test until that has ended.
import { beforeEach, expect } from 'bun:test';
import { createRequire } from 'node:module';
import { startMark } from './mark.mjs';

const require = createRequire(import.meta.url);
const { writeSync } = require('node:fs');
const { stringify } = JSON;

require('../../node/probes/reads/preload.cjs');
require('../../node/probes/effects/preload.cjs');

beforeEach(() => {
  try {
    writeSync(2, `\n${startMark}${stringify(expect.getState().currentTestName)}\n`);
  } catch {
    // An older Bun does not know the name, and a hang is then laid at the file.
  }
});
