// Decides which functions of an edit the live comparison watches, and whose calls it traces.
import type { CodeIndex } from '../../../analyse/code-index.js';
import { type Declaration, type FileModel, isSymbol } from '../../../contracts/code-model.js';
import type { CallSite, LiveFunction, LiveSyntax } from '../../../contracts/live.js';
import type { Version, Versions } from '../../../contracts/versions.js';
import { listDeclarations, mapContents } from '../../../graph/diff.js';
import { outermostSymbols } from '../../../graph/outermost.js';
import { reachable } from '../../../graph/set-map.js';
import { findLanguage } from '../../../languages/registry.js';
import { groupBy } from '../../../project/collections.js';
import { listEditedConstants, toLooseCode } from '../edited-constants.js';

/** The functions of one name in one file. Only callbacks mostly share one. */
export interface FunctionPair {
  file: string;
  name: string;
  before: WrittenFunction[];
  now: WrittenFunction[];
  /** What holds it today, and answers for it in a finding. */
  owner?: Declaration;
  /** Its own text differs. */
  isEdited: boolean;
}

export interface WrittenFunction extends LiveFunction {
  code: string;
}

export interface Watched extends FunctionPair {
  owner: Declaration;
}

export interface EditedFile {
  syntax: LiveSyntax;
  version: Version;
  model: FileModel;
  text: string;
  /** The symbols and constants whose own code was edited. */
  edited: Declaration[];
  pairs: FunctionPair[];
}

export interface Plan {
  files: Map<string, EditedFile>;
  watched: Watched[];
  traced: FunctionPair[];
  addsCode(site: CallSite): boolean;
  addsCache: boolean;
  redeclared: Set<string>;
  unshared: Set<string>;
}

const maxWatched = 40;
/** What a deletion or a changed condition may bring with it. */
const fillers = new Set(['pass', 'not']);

/** `isOpen` tells the declarations in which a difference would be news. */
export async function planComparison(
  index: CodeIndex,
  versions: Versions,
  paths: string[],
  isOpen: (declaration: Declaration) => boolean,
): Promise<Plan> {
  const files = new Map<string, EditedFile>();
  for (const path of paths) {
    const [version, model] = [versions.get(path), index.graph.file(path)];
    const syntax = await findLanguage(path)?.live?.();
    if (version && model && syntax)
      files.set(path, readEditedFile(syntax, version, model, index.text(path) ?? ''));
  }
  const pairs = [...files.values()].flatMap((file) => file.pairs);
  const edited = pairs.filter(({ isEdited }) => isEdited);
  const listCallees = linkByName(pairs);
  const isAffected = ({ file, owner, now }: FunctionPair) =>
    now[0]?.place === 'outermost' && files.get(file)?.version.changed.some((symbol) => symbol === owner);
  const changed = [...edited, ...pairs.filter((pair) => !pair.isEdited && isAffected(pair))];
  const watched = changed
    .filter((pair): pair is Watched => pair.owner !== undefined && isOpen(pair.owner) && isComparable(pair))
    .filter((pair) => !mayHaveNewContract(pair, edited, listCallees))
    .slice(0, maxWatched);
  const starts = [...new Set([...edited, ...watched])];
  const isRedeclared = (pair: FunctionPair) =>
    pair.before.length > 0 && pair.now.length > 0 && !takesTheSame(pair);
  return {
    files,
    watched,
    traced: [...starts, ...reachable(starts, listCallees)],
    addsCode(site) {
      const holdsSite = ({ span }: WrittenFunction) => span.start <= site.offset && site.offset < span.end;
      const around = edited.find(
        ({ file, before, now }) => file === site.file && now[0] && before.some(holdsSite),
      );
      return addsWords(around ? [around] : edited);
    },
    addsCache: [...files.values()].some(
      ({ version, text }) => countCaching(text) > countCaching(version.text),
    ),
    redeclared: new Set(edited.filter(isRedeclared).flatMap(({ now }) => now.map(({ ownName }) => ownName))),
    unshared: new Set(
      [...files.values()].flatMap(({ version, model }) => listUnshared(version.model, model)),
    ),
  };
}

function readEditedFile(syntax: LiveSyntax, version: Version, model: FileModel, text: string): EditedFile {
  const read = (source: string) =>
    groupBy(
      syntax.listFunctions(model.path, source).map((one) => ({
        ...one,
        code: source.slice(one.span.start, one.span.end).replace(/\s+/g, ' '),
      })),
      ({ name }) => name,
    );
  const [old, fresh] = [read(version.text), read(text)];
  const hashes = mapContents(version.model);
  const loose = toLooseCode(model, version.editedLines.get(''));
  const declarations = [...outermostSymbols(model), ...model.definitions];
  const isLooseEdit = version.model.looseCodeHash !== model.looseCodeHash;
  // Comments and layout move no hash.
  const hasChanged = (owner: Declaration) =>
    owner === loose ? isLooseEdit : hashes.get(owner.name) !== owner.codeHash;

  const pairs = [...new Set([...fresh.keys(), ...old.keys()])].map((name): FunctionPair => {
    const [before = [], now = []] = [old.get(name), fresh.get(name)];
    const owner = now[0] && (findOwner(declarations, now[0].span.start) ?? loose);
    const differs = before.map(({ code }) => code).join() !== now.map(({ code }) => code).join();
    return { file: model.path, name, before, now, owner, isEdited: differs && (!owner || hasChanged(owner)) };
  });
  const edited = [
    ...outermostSymbols(model).filter((symbol) => hashes.has(symbol.name) && hasChanged(symbol)),
    ...listEditedConstants(version.model, model),
    ...(isLooseEdit ? [loose] : []),
  ];
  return { syntax, version, model, text, edited, pairs };
}

/** The innermost, so a method and not its class. */
export function findOwner(declarations: Declaration[], offset: number): Declaration | undefined {
  const size = ({ span }: Declaration) => span.end - span.start;
  const around = declarations.filter(({ span }) => span.start <= offset && offset < span.end);
  return around.sort((a, b) => size(a) - size(b))[0];
}

const listWords = (code: string): string[] => code.match(/[\p{ID_Start}_$][\p{ID_Continue}$]*/gu) ?? [];

/** By the words in either version, which errs towards more. */
function linkByName(pairs: FunctionPair[]): (pair: FunctionPair) => FunctionPair[] {
  const byName = groupBy(pairs, ({ before, now }) => (now[0] ?? before[0])?.ownName.replace(/^#|~\w+$/, ''));
  const known = new Map<FunctionPair, FunctionPair[]>();
  return (pair) => {
    const words = () => new Set([...pair.before, ...pair.now].flatMap(({ code }) => listWords(code)));
    const callees = known.get(pair) ?? [...words()].flatMap((word) => byName.get(word) ?? []);
    known.set(pair, callees);
    return callees;
  };
}

function isComparable(pair: FunctionPair): boolean {
  const { before, now } = pair;
  // Any number will do for a hash.
  return before.length === now.length && takesTheSame(pair) && now[0]?.ownName !== '__hash__';
}

/** A parameter may be renamed, or added at the end. */
function takesTheSame({ before, now }: FunctionPair): boolean {
  const [old = [], fresh = []] = [before[0]?.parameters, now[0]?.parameters];
  const hasMoved = (name: string, at: number) => fresh.includes(name) && fresh[at] !== name;
  return old.length <= fresh.length && !old.some(hasMoved);
}

/** A private function that changed together with a caller. Whether the two still fit shows in that caller. */
function mayHaveNewContract(
  pair: Watched,
  edited: FunctionPair[],
  listCallees: (pair: FunctionPair) => FunctionPair[],
): boolean {
  const { owner, now } = pair;
  if (now[0]?.place === 'callback') return false;
  if (now[0]?.place === 'outermost' && (!isSymbol(owner) || owner.access || owner.role === 'constructor'))
    return false;
  const without = (outer: WrittenFunction[], inner: WrittenFunction[]) =>
    outer.map(({ code }) => inner.reduce((rest, part) => rest.replace(part.code, ''), code)).join();
  const callers = edited.filter((other) => {
    if (other === pair || other.name.startsWith(`${pair.name}.`)) return false;
    return without(other.before, pair.before) !== without(other.now, pair.now);
  });
  return [...callers.flatMap(listCallees), ...reachable(callers, listCallees)].includes(pair);
}

function addsWords(edited: FunctionPair[]): boolean {
  const read = (functions: WrittenFunction[]) =>
    groupBy(
      functions.filter(({ place }) => place === 'outermost').flatMap(({ code }) => listWords(code)),
      (word) => word,
    );
  const old = read(edited.flatMap(({ before }) => before));
  const fresh = read(edited.flatMap(({ now }) => now));
  return [...fresh].some(([word, uses]) => !fillers.has(word) && uses.length > (old.get(word)?.length ?? 0));
}

function countCaching(text: string): number {
  return text.match(/cache|memo(?!r)|loaded|initiali[sz]ed|\bonce\b/gi)?.length ?? 0;
}

function listUnshared(before: FileModel, now: FileModel): string[] {
  const listNames = (model: FileModel) => [
    ...listDeclarations(model).map(({ name }) => name.replace(/.*\./, '')),
    ...model.imports.flatMap(({ bindings }) => bindings.map(({ local }) => local)),
  ];
  const [old, fresh] = [new Set(listNames(before)), new Set(listNames(now))];
  return [...old, ...fresh].filter((name) => old.has(name) !== fresh.has(name));
}
