// What changed between two versions of a file, symbol by symbol.

import type { CodeSymbol, Declaration, FileModel, Use } from '../contracts/code-model.js';
import { type FileLookups, findUseMeaning, indexNames } from './meanings.js';
import { reachable, SetMap } from './set-map.js';

export interface FileDiff {
  added: CodeSymbol[];
  /** Also those that are now exported, or exported otherwise. */
  codeChanged: CodeSymbol[];
  /** A symbol can be here and in `codeChanged`. */
  docsChanged: CodeSymbol[];
  removed: CodeSymbol[];
  /** Unchanged, but they use a changed symbol, definition or import of the file, at any distance. */
  affected: CodeSymbol[];
  any: boolean;
}

const thisFileOnly: FileLookups = { file: () => undefined, resolve: () => undefined, declaring: () => [] };

export function diffFiles(before: FileModel | undefined, after: FileModel | undefined): FileDiff {
  const old = indexByName(before?.symbols ?? []);
  const now = indexByName(after?.symbols ?? []);
  const kept = [...now.values()].filter(({ name }) => old.has(name));
  const added = [...now.values()].filter(({ name }) => !old.has(name));
  const codeChanged = kept.filter((symbol) => describeCode(symbol) !== describeCode(old.get(symbol.name)));
  const docsChanged = kept.filter((symbol) => symbol.docsHash !== old.get(symbol.name)?.docsHash);
  const changed = new Set([...codeChanged, ...docsChanged]);
  const reached = before && after ? listAffectedNames(before, after) : new Set();
  return {
    added,
    codeChanged,
    docsChanged,
    removed: [...old.values()].filter(({ name }) => !now.has(name)),
    affected: kept.filter((symbol) => !changed.has(symbol) && reached.has(symbol.name)),
    any: before?.codeHash !== after?.codeHash || changed.size > 0,
  };
}

function indexByName<Each extends Declaration>(declarations: Each[]): Map<string, Each> {
  return new Map(declarations.map((each) => [each.name, each]));
}

function describeCode(symbol: CodeSymbol | undefined): string {
  return JSON.stringify([symbol?.codeHash, symbol?.access]);
}

function listAffectedNames(before: FileModel, after: FileModel): Set<string> {
  if (before.codeHash === after.codeHash) return new Set();
  const old = mapContents(before);
  const now = mapContents(after);
  const changed = [...new Set([...old.keys(), ...now.keys()])].filter(
    (name) => old.get(name) !== now.get(name),
  );
  // The old version knows who used what is now gone.
  const users = new SetMap<string, string>();
  for (const file of [before, after]) {
    for (const user of [...file.symbols, ...file.definitions]) {
      for (const name of listUsedNames(file, user)) users.add(name, user.name);
    }
    for (const { name } of [...file.symbols, ...file.definitions]) {
      const owner = name.slice(0, Math.max(0, name.lastIndexOf('.')));
      if (indexNames(file).declared.get(owner)[0]?.kind === 'variable') users.add(name, owner);
    }
  }
  return new Set(reachable(changed, (name) => users.get(name)));
}

/** Each name of the file, with a text that changes when what it stands for does. */
export function mapContents(file: FileModel): Map<string, string> {
  const contents = new Map([...file.symbols, ...file.definitions].map((each) => [each.name, each.codeHash]));
  for (const { specifier, bindings } of file.imports) {
    for (const { name, local } of bindings)
      contents.set(`import ${local.split('.')[0]}`, `${specifier} ${name}`);
  }
  return contents;
}

export function listUsedNames(file: FileModel, user: Declaration): string[] {
  const found = (use: Use) => findUseMeaning(thisFileOnly, file, use)?.found ?? [];
  return [
    ...[...user.uses.flatMap(found), ...indexNames(file).listConstructors(user)].map(({ name }) => name),
    ...user.uses.filter((use) => !use.local).map((use) => `import ${use.path[0]}`),
  ];
}

export interface ParsedText {
  model: FileModel;
  text: string;
}

const minLikeness = 0.6;

/** The one new symbol of a file that is evidently a vanished one, renamed and perhaps edited. */
export function findSuccessor(gone: CodeSymbol, before: ParsedText, now: ParsedText): CodeSymbol | undefined {
  const describeHead = ({ kind, parent, parameters }: CodeSymbol) =>
    [kind, parent, ...parameters.map(({ name }) => name)].join();
  const [successor, ...rivals] = now.model.symbols.filter(
    (symbol) =>
      describeHead(symbol) === describeHead(gone) &&
      !before.model.symbols.some(({ name }) => name === symbol.name) &&
      haveLikeBodies(gone, before.text, symbol, now.text),
  );
  return rivals.length === 0 ? successor : undefined;
}

/** Whether they share most of their words. Each text is that of the symbol's file. */
export function haveLikeBodies(old: CodeSymbol, oldText: string, now: CodeSymbol, text: string): boolean {
  const splitBody = ({ body }: CodeSymbol, source: string) =>
    new Set(source.slice(body.start, body.end).match(/\w+|\S/g));
  const oldWords = splitBody(old, oldText);
  const words = splitBody(now, text);
  const shared = [...words].filter((word) => oldWords.has(word));
  return shared.length >= minLikeness * Math.max(oldWords.size, words.size);
}

/** In the order of the text, and a class before its methods. */
export function listDeclarations(model: FileModel | undefined): Declaration[] {
  return [...(model?.symbols ?? []), ...(model?.definitions ?? [])].sort(
    (a, b) => a.span.start - b.span.start || b.span.end - a.span.end,
  );
}
