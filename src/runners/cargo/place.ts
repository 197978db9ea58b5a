// Chooses the test file for a Rust source file, and finds the public path to each symbol.
import { join } from 'node:path';
import type { Import } from '../../contracts/cases.js';
import type { CodeSymbol, FileModel } from '../../contracts/code-model.js';
import type { Placement } from '../../contracts/test-syntax.js';
import { readText } from '../../languages/package-files.js';
import { joinPath, relativePath } from '../../languages/paths.js';
import type { RustItem } from '../../languages/rust/crate/items.js';
import { type CargoManifest, readManifest } from '../../languages/rust/crate/manifest.js';
import type { RustModule } from '../../languages/rust/crate/tree.js';
import { GhostError } from '../../project/error.js';
import { readHeader } from '../../project/ghost-files.js';
import { chooseTestFile } from '../choose-test-file.js';
import { type Exports, readExports } from './exports.js';

/** In tests/, since Ghost never edits source. From there only what the library makes public can be reached. */
export function place(root: string, dir: string, source: FileModel, chosen?: string): Placement {
  const tests = joinPath(dir, 'tests');
  if (chosen && !chosen.startsWith(`${tests}/`) && readHeader(readText(root, chosen) ?? '') === undefined)
    throw new GhostError(
      'usage',
      `Ghost writes Rust tests only in ${tests}/, and ${chosen} is not there.\nName a file in that folder.`,
    );
  const manifest = readManifest(root, dir);
  const crate = manifest?.crate ?? 'crate';
  const exports = readExports(join(root, manifest?.library ?? ''));
  const own = exports.modules.filter(
    ({ file, isForTests }) => !isForTests && file === join(root, source.path),
  );
  const toImport = (path: string[], local = path.at(-1) ?? ''): Import => ({
    module: [crate, ...path.slice(0, -1)].join('::'),
    name: path.at(-1),
    local,
  });
  const obstacle = findObstacle(manifest, own, chosen);
  const findImports = (symbol: CodeSymbol): Import[] | string => {
    if (obstacle) return obstacle;
    if (symbol.async && !manifest?.dependencies.has('tokio'))
      return `${symbol.name} is async, and the package has no tokio to run it in a test`;
    const paths = findPublicPaths(symbol, own, exports);
    if (paths.length > 0) return paths.map((path) => toImport(path));
    return `${symbol.name} is not public from the library's root, so a test in tests/ cannot call it`;
  };
  const isNear = ({ item }: { item: RustItem }) => own.some(({ items }) => items.includes(item));
  const offered = [...exports.all.filter(isNear), ...exports.all.filter((one) => !isNear(one))];
  const module = exports.all.find(({ item }) => item === own[0]?.item)?.path ?? [];
  return {
    testFile: chosen ?? chooseFile(root, dir, crate, source.path),
    module: [crate, ...module].join('::'),
    ways: Object.fromEntries(source.symbols.map((symbol) => [symbol.name, findImports(symbol)])),
    dialect: {
      framework: 'cargo test',
      extension: '.rs',
      scope: crate,
      preamble: writePreamble(manifest),
      offered: [
        ...offered.flatMap(({ path, item }) => [
          toImport(path),
          ...(item.kind === 'trait' ? [toImport(path, '*')] : []),
        ]),
        ...[...(manifest?.dependencies.keys() ?? [])].map((name) => ({ module: name, local: '*' })),
      ],
    },
  };
}

function writePreamble(manifest: CargoManifest | undefined): string | undefined {
  const lines = [
    manifest?.wantsDocs && '#![allow(missing_docs)]',
    manifest?.edition === '2015' && `extern crate ${manifest.crate};`,
  ];
  return lines.filter(Boolean).join('\n\n') || undefined;
}

function findObstacle(
  manifest: CargoManifest | undefined,
  own: RustModule[],
  chosen?: string,
): string | undefined {
  if (!manifest?.library)
    return 'its package has no library, and a test in tests/ cannot call the code of a program: move it to src/lib.rs';
  if (!manifest.isLinkable)
    return 'its library is of a `crate-type` whose functions no test in tests/ can call';
  if (own.length === 0)
    return `it is no module of ${manifest.library}, and a test in tests/ can call only the library`;
  if (manifest.findsTests || chosen) return undefined;
  return 'cargo would not find a new file in tests/: set `autotests = true` in Cargo.toml';
}

/** A function by itself. A method by its type, and by its trait if that is the crate's own. */
function findPublicPaths(symbol: CodeSymbol, own: RustModule[], exports: Exports): string[][] {
  const holds = ({ start, end }: RustItem) => start <= symbol.body.start && symbol.body.start <= end;
  const module = own.findLast(({ items }) => items.some(holds));
  const item = module?.items.find(holds);
  if (!module || !item) return [];
  const names = item.kind === 'impl' ? namesOfImpl(item.head) : [[item.name]];
  const paths = names
    .filter((name) => exports.declares(module, name))
    .map((name) => exports.findPublicPath(module, name));
  return paths.every((path) => path !== undefined) ? paths : [];
}

/** The type, then the trait. */
function namesOfImpl(head: string): string[][] {
  let plain = head.replace(/^impl|->|'\w+|&|\b(mut|dyn)\b|\bwhere\b[\s\S]*/g, ' ');
  while (/<[^<>]*>/.test(plain)) plain = plain.replace(/<[^<>]*>/g, ' ');
  return plain
    .split(/\bfor\b/)
    .map((name) => name.trim().split('::'))
    .reverse();
}

function chooseFile(root: string, dir: string, crate: string, source: string): string {
  const inner = relativePath(dir, source).replace(/^src\/|(\/mod)?\.rs$/g, '');
  const stem = inner === 'lib' ? crate : inner.replace(/\W+/g, '_');
  const named = (suffix: string) => joinPath(dir, 'tests', `${stem}${suffix}_ghost.rs`);
  return chooseTestFile(root, source, { plain: [named('')], distinct: [named('_2')], contested: false });
}
