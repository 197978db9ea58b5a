import type { CodeIndex } from '../analyse/code-index.js';
import type { FileModel } from '../contracts/code-model.js';
import { wordsOf } from '../languages/common/tests/rename.js';

const deepest = 4;

/**
 * Of the test files that load a source, those that name something in it, or in a file that uses it. Where a package's
 * entry point loads everything, that is a small part of them.
 */
export function testsNaming(index: CodeIndex, source: FileModel, tests: string[]): string[] {
  const { graph } = index;
  const wordsIn = (path: string) => wordsOf(index.text(path) ?? '');
  const others = new Map(graph.dependents(source.path).map((path) => [path, wordsIn(path)]));
  const found = new Set<string>();
  let level = [source];
  for (let depth = 0; level.length > 0; depth++) {
    if (depth === deepest) return tests;
    const names = level.flatMap(({ path, symbols, definitions }) => [
      ...[...symbols, ...definitions].map(({ name }) => name.split('.')[0] ?? ''),
      // A default export is imported under any name, from a file of this one.
      ...(graph.file(path)?.exports?.some(({ name }) => /^(default)?$/.test(name))
        ? [path.replace(/^.*\/|\.\w+$/g, '')]
        : []),
    ]);
    const naming = [...others].filter(
      ([path, words]) => !found.has(path) && names.some((name) => words.has(name)),
    );
    const files = new Set(level.map(({ path }) => path));
    // Many files have a `Node` or a `main` of their own.
    const uses = (file: FileModel) =>
      graph
        .edgesFrom(file)
        .some(({ kind, to }) => (kind === 'calls' || kind === 'references') && files.has(to.file));
    level = naming.flatMap(([path]) => (tests.includes(path) ? [] : (graph.file(path) ?? []))).filter(uses);
    for (const [path] of naming)
      if (tests.includes(path) || level.some((file) => file.path === path)) found.add(path);
  }
  const naming = tests.filter((path) => found.has(path));
  return naming.length > 0 ? naming : tests;
}
