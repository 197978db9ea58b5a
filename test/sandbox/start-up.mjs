// Measures what one test run pays for the sandbox: opening a box, running `true`, closing it.
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { chooseSandbox, probeSandboxes } from '../../dist/sandbox/choose.js';

const working = (await probeSandboxes()).filter(({ works }) => works).map(({ name }) => name);
for (const files of [10, 10_000]) {
  const root = createProject(files);
  // Folders that changed just now are listed again by every box.
  await pause(2000);
  for (const name of [...working, 'none']) {
    const sandbox = await chooseSandbox({ variables: { GHOST_SANDBOX: name } });
    const times = [];
    while (times.length < 12) times.push(await timeOneRun(sandbox, root));
    const [first, ...later] = times;
    console.log(`${name}, ${files} files: first ${first} ms, then ${later.sort((a, b) => a - b)[5]} ms`);
  }
  rmSync(root, { recursive: true });
}

async function timeOneRun(sandbox, root) {
  const start = performance.now();
  const box = await sandbox.open({ root, readable: [] });
  await box.start({ file: 'true', args: [], cwd: box.root, env: {} }, { timeMs: 60_000 }).exit;
  await box.close();
  return Math.round(performance.now() - start);
}

function createProject(files) {
  const root = mkdtempSync(join(tmpdir(), 'ghost-start-up-'));
  for (let n = 0; n < files; n++) {
    const folder = join(root, `folder${Math.floor(n / 10)}`);
    mkdirSync(folder, { recursive: true });
    writeFileSync(join(folder, `${n}.ts`), 'export const a = 1;\n'.repeat(50));
  }
  return root;
}
