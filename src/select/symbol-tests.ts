// Lists the tests of each symbol in a source file, for an editor to show beside it.
import { extname } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { CodeIndex } from '../analyse/code-index.js';
import { type CodeSymbol, type FileModel, holdsTests } from '../contracts/code-model.js';
import type { Basis } from '../contracts/finding.js';
import { outermostSymbols } from '../graph/outermost.js';
import { findLanguage } from '../languages/registry.js';
import { readMarker } from '../suite/marker.js';
import { findTestedSource, parseSuiteFile } from '../suite/suite.js';
import { TestUses } from './test-uses.js';

interface ListedTest {
  name: string;
  line: number;
  code: string;
  /** The symbol that its marker names. */
  marked?: string;
  basis?: Basis;
}

/** An editor asks again after each save, when few test files have changed. */
const listings = new WeakMap<FileModel, ListedTest[]>();

/** It only reads, so it needs no toolchain. A symbol that has no tests, and can get none, is left out. */
export async function listSymbolTests({ index }: { index: CodeIndex }, file: string): Promise<SymbolTests[]> {
  const { graph } = index;
  const source = graph.file(file);
  if (!source || source.test) return [];
  const symbols = outermostSymbols(source);
  const found = new Map(symbols.map((symbol) => [symbol.name, [] as SymbolTests['tests']]));
  const files = [...new Set([file, ...graph.dependents(file)])].flatMap((path) => graph.file(path) ?? []);
  const uses = new TestUses(index, source, files);
  for (const model of files.filter(holdsTests)) {
    // A daemon must hear of a save meanwhile.
    await nextTurn();
    const isOurs = findTestedSource(index, model.path) === file;
    const usedBy = uses.read(model);
    if (!usedBy && !isOurs) continue;
    for (const test of await listTests(index, model)) {
      const { name, line, marked, basis } = test;
      const named =
        marked && (isOurs || !findTestedSource(index, model.path)) ? withClass(source, marked) : [];
      // What a test of Ghost's uses besides its symbol only prepares the call.
      const used = basis ? [] : (usedBy?.(test) ?? []);
      for (const symbol of new Set([...named, ...used].map((one) => one.name)))
        found.get(symbol)?.push({ testFile: model.path, line, name, ...(basis && { basis }) });
    }
  }
  const generates = index.scope.generates(file);
  return symbols
    .filter(({ name, access, stub }) => found.get(name)?.length || (generates && access && !stub))
    .map(({ name, span: { line, endLine } }) => ({
      symbol: name,
      line,
      endLine,
      tests: found.get(name) ?? [],
    }));
}

function withClass({ symbols }: FileModel, name: string): CodeSymbol[] {
  const symbol = symbols.find((one) => one.name === name);
  return symbol ? [symbol, ...symbols.filter((one) => one.name === symbol.parent)] : [];
}

async function listTests(index: CodeIndex, model: FileModel): Promise<ListedTest[]> {
  const { path } = model;
  const earlier = listings.get(model);
  const syntax = await findLanguage(path)?.testSyntax();
  if (earlier || !syntax) return earlier ?? [];
  // Finding tests takes nothing else of a dialect, and the rest would have to come from a toolchain.
  const dialect = { framework: '', extension: extname(path) };
  const text = index.text(path) ?? '';
  const suite = parseSuiteFile({ syntax, placement: { dialect } }, path, text);
  const bases = new Map(suite?.own.map(({ test, basis }) => [test, basis]));
  const plain = (suite?.tests ?? []).map((test) => {
    const { name, line, code, comment } = test;
    return { name, line, code, marked: readMarker(comment)?.symbol, basis: bases.get(test) };
  });
  const tests = [...plain, ...(syntax.listGrouped?.(text, dialect) ?? [])].sort((a, b) => a.line - b.line);
  listings.set(model, tests);
  return tests;
}

export interface SymbolTests {
  symbol: string;
  line: number;
  endLine: number;
  /** Ghost's, and those of the person's that use the symbol themselves. Only Ghost's have a basis. */
  tests: { testFile: string; line: number; name?: string; basis?: Basis }[];
}
