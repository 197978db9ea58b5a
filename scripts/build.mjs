import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { chmodSync, copyFileSync, cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { checkout, installDependencies, run } from './install.mjs';

const at = (...parts) => join(checkout, ...parts);

installDependencies();
rmSync(at('dist'), { recursive: true, force: true });
run(process.execPath, [at('node_modules/typescript/bin/tsc'), '--noCheck']);
cpSync(at('src'), at('dist'), {
  recursive: true,
  filter: (path) => !/(\.[cm]?ts|__pycache__|page[\\/]browser)$/.test(path),
});
for (const language of readdirSync(at('grammars'))) {
  const source = readFileSync(at('grammars', language, 'source.txt'), 'utf8').trim();
  copyFileSync(at('node_modules', source), at('grammars', language, `tree-sitter-${language}.wasm`));
}
// Not before now: a fresh clone has no esbuild.
const { bundleCommand, bundleWorker } = await import('./bundle.mjs');
await Promise.all([bundleCommand(), bundleWorker()]);
await (await import('./bundle-page.mjs')).bundlePage();
chmodSync(at('dist/cli/main.js'), 0o755);
writeFileSync(at('dist/build-id'), buildId());
compilePython();

/**
 * Python cannot keep bytecode in the sandbox, and would compile these at every start. Another version of Python
 * passes the result over, and with none there is nothing to gain. By hash, since packing resets the files' times.
 */
function compilePython() {
  const folders = ['dist/languages/python', 'dist/runners'];
  const args = ['-m', 'compileall', '-qq', '--invalidation-mode', 'checked-hash', ...folders];
  spawnSync('python3', args, { cwd: checkout, stdio: 'ignore' });
}

/** An index that another build has left is not used. */
function buildId() {
  const hash = createHash('sha256').update(readFileSync(at('package.json')));
  const files = ['dist', 'grammars']
    .flatMap((folder) => readdirSync(at(folder), { recursive: true, withFileTypes: true }))
    .filter((entry) => entry.isFile())
    .map(({ parentPath, name }) => join(parentPath, name));
  for (const file of files.sort()) hash.update(readFileSync(file));
  return hash.digest('hex');
}
