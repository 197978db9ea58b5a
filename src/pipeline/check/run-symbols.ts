// Tells which symbols a check's tests ran: by the test map, and where that does not know a test file, by the code.

import type { CodeIndex } from '../../analyse/code-index.js';
import type { CodeSymbol, Declaration, Definition, FileModel } from '../../contracts/code-model.js';
import { isSymbol } from '../../contracts/code-model.js';
import type { TestResult } from '../../contracts/results.js';
import type { TestSelection } from '../../select/select-tests.js';
import type { Session } from '../session.js';
import { findUsers } from './edited-constants.js';

/** `perhaps`: no run has shown it, and the code does not rule it out. A constant runs with the code that uses it. */
export type WasRun = (declaration: Declaration) => 'yes' | 'perhaps' | 'no';

/** A handler that is written in place, such as `GET /orders/:id`. */
const routeName = /^[A-Z]+ \//;

export function matchRunSymbols(
  { index, testMap }: Pick<Session, 'index' | 'testMap'>,
  { changed, reached }: Pick<TestSelection, 'changed' | 'reached'>,
  results: TestResult[],
): WasRun {
  const ran = new Set(results.filter(({ outcome }) => outcome.status !== 'skipped').map(({ file }) => file));
  const listDependents = (file: string) => changed.get(file) ?? index.graph.dependents(file);
  const isUnmapped = (test: string) => ran.has(test) && !testMap.knows(test);
  const testsByFile = new Map(reached);

  /** A file that did not change, such as one that uses an edited constant, may also be reached with no import. */
  function listTests(file: string): string[] {
    let tests = testsByFile.get(file);
    if (!tests) {
      const candidates = new Set([file, ...listDependents(file), ...testMap.listUsers(file)]);
      tests = [...candidates].filter((one) => ran.has(one) || testMap.knows(one));
      testsByFile.set(file, tests);
    }
    return tests;
  }

  function wasCalled(symbol: CodeSymbol): ReturnType<WasRun> {
    const tests = listTests(symbol.file);
    if (tests.some((test) => testMap.findSighting(test, symbol) === 'seen')) return 'yes';
    // A source may hold its own tests, such as doctests.
    if (tests.includes(symbol.file) && isUnmapped(symbol.file)) return 'perhaps';
    const sightings = tests.map((test) => testMap.findSighting(test, symbol));
    const isOpen =
      sightings.includes('nameless') || sightings.includes('unwatched') || tests.some(isUnmapped);
    if (!isOpen || !mayBeCalled(index, symbol, listDependents(symbol.file))) return 'no';
    return sightings.includes('nameless') ? 'yes' : 'perhaps';
  }

  function isLoaded(file: string): boolean {
    const tests = listTests(file);
    if (tests.some((test) => test === file || isUnmapped(test))) return true;
    return [...tests, ...ran].some((test) => testMap.findUse(test, file) === 'loads');
  }

  /** One that no code names, such as a framework's setting, is used if its file is loaded. */
  function wasUsed(constant: Definition, asked: Set<Definition>): boolean {
    if (asked.has(constant)) return false;
    asked.add(constant);
    let isNamed = false;
    for (const { file, user } of findUsers(index, constant)) {
      isNamed = true;
      if (!user || index.graph.file(file)?.test) {
        if (isLoaded(file)) return true;
      } else if (isSymbol(user) ? wasCalled(user) !== 'no' : wasUsed(user, asked)) return true;
    }
    return !isNamed && isLoaded(constant.file);
  }

  return (declaration) => {
    if (isSymbol(declaration)) return wasCalled(declaration);
    return wasUsed(declaration, new Set()) ? 'perhaps' : 'no';
  };
}

function mayBeCalled(index: CodeIndex, symbol: CodeSymbol, dependents: string[]): boolean {
  const source = index.graph.file(symbol.file);
  if (!source) return false;
  const isNamed = (name: string) => dependents.some((file) => index.bytes(file)?.includes(name));
  return listUsers(source, symbol).some((user) => isNamed(findMention(user)) || runsUnnamed(source, user));
}

/** What code that runs it must say. For a route that is the last fixed part of its path, which may be nothing. */
function findMention(declaration: Declaration): string {
  const name = nameOutermost(declaration);
  if (!routeName.test(name)) return name;
  const word = name
    .split('/')
    .slice(1)
    .findLast((part) => /^[\w-]+$/.test(part));
  return word ? `/${word}` : '';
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
  const isRenamed = access !== undefined && (access.exported !== name || name === 'default');
  return (
    isRenamed || annotations.length > 0 || source.uses.some(({ call, path }) => call && path.includes(name))
  );
}

/** `Cart` for `Cart.total~setter`. */
function nameOutermost({ name }: Declaration): string {
  return name.replace(/[.~].*/, '');
}
