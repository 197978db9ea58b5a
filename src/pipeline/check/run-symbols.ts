// Tells which symbols a check's tests ran: by the test map, and where that does not know a test file, by the code.

import type { CodeIndex } from '../../analyse/code-index.js';
import type { CodeSymbol, Declaration, FileModel } from '../../contracts/code-model.js';
import { isSymbol } from '../../contracts/code-model.js';
import type { TestResult } from '../../contracts/results.js';
import type { TestSelection } from '../../select/select-tests.js';
import type { Session } from '../session.js';

/** `perhaps`: no run has shown it, and the code does not rule it out. */
export type WasRun = (symbol: CodeSymbol) => 'yes' | 'perhaps' | 'no';

export function matchRunSymbols(
  { index, testMap }: Pick<Session, 'index' | 'testMap'>,
  { changed, reached }: Pick<TestSelection, 'changed' | 'reached'>,
  results: TestResult[],
): WasRun {
  const ran = new Set(results.filter(({ outcome }) => outcome.status !== 'skipped').map(({ file }) => file));
  return (symbol) => {
    const dependents = changed.get(symbol.file) ?? index.graph.dependents(symbol.file);
    const tests = reached.get(symbol.file) ?? [symbol.file, ...dependents].filter((file) => ran.has(file));
    if (tests.some((test) => testMap.mayRun(test, symbol))) return 'yes';
    const unmapped = tests.filter((test) => ran.has(test) && !testMap.knows(test));
    // A source may hold its own tests, such as doctests.
    if (unmapped.includes(symbol.file)) return 'perhaps';
    return unmapped.length > 0 && mayBeCalled(index, symbol, dependents) ? 'perhaps' : 'no';
  };
}

function mayBeCalled(index: CodeIndex, symbol: CodeSymbol, dependents: string[]): boolean {
  const source = index.graph.file(symbol.file);
  if (!source) return false;
  const isNamed = (name: string) => dependents.some((file) => index.bytes(file)?.includes(name));
  return listUsers(source, symbol).some((user) => isNamed(nameOutermost(user)) || runsUnnamed(source, user));
}

/** The symbol, and all in its file that uses it at any distance. A method stands for its class. */
function listUsers(source: FileModel, symbol: CodeSymbol): Declaration[] {
  const users = new Set<Declaration>([symbol]);
  for (const used of users) {
    const name = nameOutermost(used);
    for (const other of [...source.symbols, ...source.definitions])
      if (nameOutermost(other) === name || other.uses.some(({ path }) => path.includes(name)))
        users.add(other);
  }
  return [...users];
}

/** Whether it can run although no other file names it: on import, through a decorator, or under another name. */
function runsUnnamed(source: FileModel, declaration: Declaration): boolean {
  if (!isSymbol(declaration)) return declaration.kind === 'variable';
  const { access, annotations = [] } = declaration;
  const name = nameOutermost(declaration);
  const isRenamed = access !== undefined && access.exported !== name;
  return (
    isRenamed || annotations.length > 0 || source.uses.some(({ call, path }) => call && path.includes(name))
  );
}

/** `Cart` for `Cart.total~setter`. */
function nameOutermost({ name }: Declaration): string {
  return name.replace(/[.~].*/, '');
}
