import { chmodSync, copyFileSync, cpSync, existsSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { checkout, installDependencies, run } from './install.mjs';

const at = (...parts) => join(checkout, ...parts);

installDependencies();
rmSync(at('dist'), { recursive: true, force: true });
run(process.execPath, [at('node_modules/typescript/bin/tsc'), '--noCheck']);
cpSync(at('src'), at('dist'), { recursive: true, filter: (path) => !/(\.[cm]?ts|__pycache__)$/.test(path) });
for (const language of readdirSync(at('grammars'))) {
  const grammar = `tree-sitter-${language}.wasm`;
  copyFileSync(at('node_modules/@repomix/tree-sitter-wasms/out', grammar), at('grammars', language, grammar));
}
if (existsSync(at('dist/cli/main.js'))) chmodSync(at('dist/cli/main.js'), 0o755);
