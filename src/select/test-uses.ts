// Tells which symbols of one source file a test uses itself.
import type { CodeIndex } from '../analyse/code-index.js';
import {
  type CodeSymbol,
  type Declaration,
  type FileModel,
  isSymbol,
  type Use,
} from '../contracts/code-model.js';
import { collectIdentifiers } from '../languages/common/tests/names.js';
import { groupBy } from '../project/collections.js';

interface Test {
  line: number;
  code: string;
}

/** Such as `.add`, `->add`, `::add` and `.empty?`. */
const memberAccess = /(?:\.|->|::)\s*([\p{ID_Continue}$]+[?!]?)/gu;

export class TestUses {
  private readonly methods: Set<string>;
  private readonly names: string[] | undefined;

  constructor(
    private readonly index: CodeIndex,
    private readonly source: FileModel,
    dependents: FileModel[],
  ) {
    this.methods = new Set(
      source.symbols.filter(({ kind }) => kind === 'method').map(({ ownName }) => ownName),
    );
    this.names = listPossibleNames(source, dependents);
  }

  /** Nothing if no test of the file can use any, which spares parsing it. */
  read(file: FileModel): ((test: Test) => CodeSymbol[]) | undefined {
    const text = this.index.text(file.path) ?? '';
    if (this.names && !this.names.some((name) => text.includes(name))) return undefined;
    const resolved = this.resolveUses(file);
    const hasMethods = this.findMethodNames(text).length > 0;
    const isTouched = resolved.some(({ used }) => used.file === this.source.path);
    if (!isTouched && !hasMethods) return undefined;
    const support = hasMethods ? this.listFixtures(file) : [];
    const byLine = groupBy(resolved, ({ line }) => line);
    const inFile = this.findClasses(resolved.map(({ used }) => used));
    return ({ line, code }) => {
      const direct = code
        .split('\n')
        .flatMap((_, at) => byLine.get(line + at)?.map(({ used }) => used) ?? []);
      const all = [
        ...direct,
        ...this.guessMethods(code, direct, support, inFile),
        ...this.findConstructors(direct),
      ];
      return all.filter(isSymbol).filter(({ file }) => file === this.source.path);
    };
  }

  private resolveUses(file: FileModel): { line: number; used: Declaration }[] {
    const known = new Map<string, Declaration | undefined>();
    const lookUp = (name: string) => {
      if (!known.has(name)) known.set(name, this.index.graph.lookup(file.path, name));
      return known.get(name);
    };
    // `Cart.add` uses `Cart` too, and `total.call` uses `total`.
    const lookUpPrefixes = (parts: string[]) =>
      parts.flatMap((_, at) => lookUp(parts.slice(0, at + 1).join('.')) ?? []);
    const resolve = ({ path, means, guess, line }: Use) => {
      const parts = means?.split('.') ?? path;
      const exact = guess ? [lookUp(parts.join('.')) ?? []].flat() : lookUpPrefixes(parts);
      // Tests inside the source reach it through the module around theirs, which the graph does not know.
      const isInner = exact.length === 0 && file === this.source;
      return (isInner ? lookUpPrefixes(parts.slice(1)) : exact).map((used) => ({ line, used }));
    };
    return [file, ...file.definitions, ...file.symbols]
      .flatMap(({ uses }) => uses)
      .filter(({ local }) => !local)
      .flatMap(resolve);
  }

  /** The graph seldom knows a value's class. It is taken to be one that the test names, or else its file. */
  private guessMethods(
    code: string,
    direct: Declaration[],
    support: CodeSymbol[],
    inFile: CodeSymbol[],
  ): Declaration[] {
    const isKnown = (name: string) =>
      direct.some((used) => isSymbol(used) && used.kind !== 'class' && used.ownName === name);
    const unknown = this.findMethodNames(code).filter((name) => !isKnown(name));
    if (unknown.length === 0) return [];
    const words = collectIdentifiers(code);
    const fixtures = support.filter(({ ownName }) => words.has(ownName));
    const inTest = this.findClasses([...direct, ...fixtures]);
    return unknown.flatMap((name) => {
      const findMethods = (classes: CodeSymbol[]) =>
        classes.flatMap((owner) => {
          const method = this.index.graph.lookup(owner.file, `${owner.name}.${name}`);
          return method ? [method, owner] : [];
        });
      const near = findMethods(inTest);
      return near.length > 0 ? near : findMethods(inFile);
    });
  }

  /** A runner hands a fixture to a test that has not imported it. */
  private listFixtures({ path }: FileModel): CodeSymbol[] {
    const { graph } = this.index;
    return [path, ...graph.dependencies(path)]
      .flatMap((one) => graph.file(one) ?? [])
      .filter(({ test }) => test)
      .flatMap(({ symbols }) => symbols.filter(({ kind }) => kind === 'function'));
  }

  private findMethodNames(code: string): string[] {
    const named = new Set(Array.from(code.matchAll(memberAccess), ([, name = '']) => name));
    return [...this.methods].filter(
      (name) => named.has(name) || named.has(`${name}?`) || named.has(`${name}!`),
    );
  }

  /** A function that is no class may make one, as a factory or a fixture does. */
  private findClasses(used: Declaration[]): CodeSymbol[] {
    const isClass = (one: Declaration): one is CodeSymbol => one.kind === 'class';
    const behind = [...new Set(used)].flatMap((one) => (isClass(one) ? [one] : this.index.graph.uses(one)));
    return [...new Set(behind.filter(isClass))];
  }

  private findConstructors(used: Declaration[]): CodeSymbol[] {
    const made = used.filter(({ file }) => file === this.source.path).map(({ name }) => name);
    return this.source.symbols.filter(
      ({ role, parent = '' }) => role === 'constructor' && made.includes(parent),
    );
  }
}

/** All that a test may call the file's symbols. Nothing if that can be any name, as for a default export. */
function listPossibleNames(
  { symbols, exports = [], aliases }: FileModel,
  dependents: FileModel[],
): string[] | undefined {
  if (exports.some(({ name }) => /^(default)?$/.test(name))) return undefined;
  const names = new Set([
    ...symbols.map(({ ownName }) => ownName),
    ...[...exports, ...aliases].map(({ name }) => name),
  ]);
  // Nearest first, so a name that is passed on twice is followed.
  const imports = dependents.flatMap((file) => file.imports);
  for (const { name, local } of imports.flatMap(({ bindings }) => bindings))
    if (name && names.has(name)) names.add(local);
  return [...names];
}
