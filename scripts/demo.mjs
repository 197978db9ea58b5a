import { spawnSync } from 'node:child_process';
import { cpSync, mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import './build.mjs';
import { checkout } from './install.mjs';

const ghost = join(checkout, 'dist/cli/main.js');
const copy = mkdtempSync(join(tmpdir(), 'ghost-example-'));
cpSync(join(checkout, 'examples/shop'), copy, { recursive: true });

console.log(`Running \`ghost generate\` on a copy of examples/shop, in ${copy}\n`);
const { status } = spawnSync(process.execPath, [ghost, 'generate', ...process.argv.slice(2)], {
  cwd: copy,
  stdio: 'inherit',
});

// Status 1 is Ghost reporting a bug, and the example has one.
if (status !== 1) process.exit(status || 1);
console.log(
  `\nTo see the finding close, start Ghost there and fix src/cart.ts:\n  cd ${copy} && node ${ghost} watch`,
);
