import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { join, relative } from 'node:path';
import { build, transform } from 'esbuild';
import { checkout } from './install.mjs';

const dist = join(checkout, 'dist');
/** Packages of many small modules that nearly every command loads. The rest stay in node_modules. */
const bundled = [
  ...['commander', 'diff', 'execa', 'iconv-lite', 'ignore', 'picomatch', 'pino', 'shell-quote'],
  ...['smol-toml', 'write-file-atomic', 'zod'],
];

const common = {
  absWorkingDir: checkout,
  bundle: true,
  // Only this format takes a module that awaits at its top level. The plugins leave no `import` in the script.
  format: 'esm',
  platform: 'node',
  target: 'node20.19',
  logLevel: 'warning',
};

/**
 * Joins the command's modules into one script, in which each still runs on demand: Node takes a millisecond to find
 * and read a module, `ghost generate` has 700, and only a script's compiled code can be kept. The single modules
 * stay, for threads and for the sandbox. src/cli/launch.ts gives the script its free names.
 */
export async function bundleCommand() {
  const { dependencies } = JSON.parse(readFileSync(join(checkout, 'package.json'), 'utf8'));
  const { metafile, outputFiles } = await build({
    ...common,
    entryPoints: ['dist/cli/main.js'],
    write: false,
    banner: { js: "'use strict';" },
    supported: { 'import-meta': false },
    logOverride: { 'empty-import-meta': 'error' },
    plugins: [
      ownAddresses,
      builtIn,
      installed(Object.keys(dependencies).filter((name) => !bundled.includes(name))),
    ],
    metafile: true,
  });
  writeFileSync(join(dist, 'cli/command.cjs'), await inAscii(outputFiles[0].text));
  await build({ ...common, entryPoints: ['dist/cli/launch.js'], outfile: 'dist/cli/main.js' });
  writeFileSync(join(dist, 'cli/LICENSES.txt'), licencesOf(Object.keys(metafile.inputs)));
}

/** The worker as one script, which src/runners/node/in-runner/host.cjs evaluates in the realm of a test. */
export async function bundleWorker() {
  await build({
    ...common,
    format: 'cjs',
    entryPoints: ['dist/runners/node/worker/in-runner.js'],
    outfile: 'dist/runners/node/worker/in-runner.cjs',
    define: { 'import.meta': 'importMeta' },
    supported: { 'dynamic-import': false },
  });
}

/** It then loads sooner, in half the memory. An escape means the same everywhere but in a raw template. */
async function inAscii(script) {
  const { code } = await transform(script, { supported: { 'template-literal': false } });
  return code.replace(/[\x80-\uffff]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

/** A module in the script still finds the files that lie beside it in dist/. */
const ownAddresses = {
  name: 'own-addresses',
  setup({ onLoad }) {
    onLoad({ filter: /\.js$/, namespace: 'file' }, ({ path }) => {
      const inDist = relative(dist, path);
      if (inDist.startsWith('..')) return undefined;
      const address = `new URL(${JSON.stringify(`../${inDist}`)}, commandUrl).href`;
      const code = readFileSync(path, 'utf8').replace(/^#!.*/, '');
      return { contents: code.replaceAll('import.meta.url', address) };
    });
  },
};

const builtIn = {
  name: 'built-in',
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /^\w/ }, ({ path }) =>
      isBuiltin(path) ? { path, namespace: 'built-in' } : undefined,
    );
    onLoad({ filter: /./, namespace: 'built-in' }, ({ path }) => ({
      contents: `module.exports = process.getBuiltinModule('${path}');`,
    }));
  },
};

/** Each of these packages is loaded from node_modules, when the first module that imports it runs. */
const installed = (names) => ({
  name: 'installed',
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /^[\w@]/ }, ({ path, namespace }) => {
      if (!names.some((name) => `${path}/`.startsWith(`${name}/`))) return undefined;
      return { path, namespace: namespace === 'installed' ? 'exports' : 'installed' };
    });
    onLoad({ filter: /./, namespace: 'installed' }, ({ path }) => ({
      contents:
        path === 'ts-morph'
          ? 'export const ts = requireCompiler();'
          : `export * from '${path}'; export default require('${path}').default;`,
    }));
    onLoad({ filter: /./, namespace: 'exports' }, ({ path }) => ({
      contents: `module.exports = importNow('${path}');`,
    }));
  },
});

export function licencesOf(inputs) {
  const folders = new Set(inputs.flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []));
  return [...folders]
    .sort()
    .map((folder) => {
      const file = readdirSync(join(checkout, folder)).find((name) => /^licen[cs]e/i.test(name));
      if (!file) throw new Error(`${folder} has no licence file, so it cannot be bundled.`);
      return `${folder.split('node_modules/').at(-1)}\n\n${readFileSync(join(checkout, folder, file), 'utf8')}`;
    })
    .join('\n\n');
}
