// Keeps names from clashing when a test joins a module, by giving its imports and support other names.
import type { Import } from '../../../../contracts/cases.js';
import type { Dialect, TestCode } from '../../../../contracts/test-syntax.js';
import type { FileScope, Removal } from '../file-syntax.js';
import {
  boundName,
  changeCode,
  collectIdentifiers,
  distinctImports,
  freshName,
  selectImports,
} from '../names.js';
import { listImports, type Piece } from '../outline.js';
import type { ModuleSyntax } from './syntax.js';

const builtIn = 'built-in';

export class ModuleScope implements FileScope {
  /** For each top-level name: where it is imported from, the fingerprint of its declaration, or `builtIn`. */
  private readonly meanings = new Map<string, string>();
  private readonly testNames: Set<string>;

  constructor(
    private readonly syntax: ModuleSyntax,
    private readonly removal: Removal,
    private readonly dialect: Dialect,
  ) {
    const { outline, staying, keptSupport, unusedImports, stillUsed } = removal;
    const required = syntax.imports.required?.(dialect).imports ?? [];
    const kept = listImports(outline.imports).filter((one) => !unusedImports.includes(one));
    this.record({ imports: [...required, ...kept], support: keptSupport.map(({ code }) => code) }, stillUsed);
    this.testNames = new Set(staying.map(({ name }) => name));
  }

  admit(test: TestCode): TestCode {
    const admitted = this.withoutClashes(this.withFreeName(this.withFramework(test)));
    this.record(admitted, listUses(this.syntax, admitted));
    this.testNames.add(admitted.name);
    return admitted;
  }

  /** Support that the file has already stays where it is, even if the tests that needed it leave. */
  planSupport(admitted: TestCode[]): { add: string[]; remove: Piece[] } {
    const { fingerprint } = this.syntax;
    const wanted = new Map(
      admitted.flatMap(({ support }) => support).map((code) => [fingerprint(code), code]),
    );
    const remove: Piece[] = [];
    for (const piece of this.removal.outline.support) {
      const isWanted = wanted.size > 0 && wanted.delete(fingerprint(piece.code));
      if (!isWanted && this.removal.unusedSupport.includes(piece)) remove.push(piece);
    }
    return { add: [...wanted.values()], remove };
  }

  private record(declarations: Declarations, uses: Iterable<string>): void {
    for (const [name, meaning] of this.readMeanings(declarations)) this.meanings.set(name, meaning);
    for (const name of uses) {
      if (!this.meanings.has(name) && this.syntax.qualifyBuiltin(name)) this.meanings.set(name, builtIn);
    }
  }

  /** With the framework's imports, and another way to each built-in that a name of the file hides. */
  private withFramework(test: TestCode): TestCode {
    const uses = listUses(this.syntax, test);
    const own = selectImports(uses, test.imports);
    const bound = this.readMeanings({ imports: own, support: test.support });
    const free = [...new Set(uses)].filter((name) => !bound.has(name));
    const framework = this.syntax.imports.framework(free, this.dialect);
    let result = { ...test, imports: distinctImports([...framework, ...own]) };
    for (const name of free) {
      if (framework.some((imported) => imported.local === name)) continue;
      const hidden = (this.meanings.get(name) ?? builtIn) !== builtIn && this.syntax.qualifyBuiltin(name);
      if (!hidden) continue;
      result = this.rename(result, name, hidden.reference);
      result.imports.push(...hidden.imports);
    }
    return result;
  }

  private withFreeName(test: TestCode): TestCode {
    let named = test;
    const isTaken = ({ name, code }: TestCode) =>
      this.testNames.has(name) || (this.meanings.has(name) && this.syntax.names(code).binds.includes(name));
    for (let count = 2; isTaken(named); count++) {
      named = this.syntax.withSuffix(test, String(count));
      if (named.name === test.name) break;
    }
    return named;
  }

  /** Counts up until a name is free, or means the same, as it does when an earlier test met the same clash. */
  private withoutClashes(test: TestCode): TestCode {
    const tried = new Map<string, { stem: string; count: number }>();
    let result = test;
    for (let clash = this.findClash(result); clash !== undefined; clash = this.findClash(result)) {
      const words = collectIdentifiers(result.code, ...result.support);
      let { stem, count } = tried.get(clash) ?? { stem: clash, count: 1 };
      do count++;
      while (words.has(this.syntax.numbered(stem, count)));
      const name = this.syntax.numbered(stem, count);
      tried.set(name, { stem, count });
      const renamed = this.rename(result, clash, name);
      if (this.readMeanings(renamed).has(clash)) break;
      result = renamed;
    }
    return result;
  }

  private findClash(test: TestCode): string | undefined {
    for (const [name, meaning] of this.readMeanings(test)) {
      if (this.meanings.has(name) && this.meanings.get(name) !== meaning) return name;
    }
    return undefined;
  }

  private readMeanings({ imports, support }: Declarations): Map<string, string> {
    const { syntax } = this;
    const meanings = new Map<string, string>();
    for (const one of imports) {
      if (one.local !== '*') meanings.set(boundName(one), syntax.imports.origin(one) ?? builtIn);
    }
    for (const code of support) {
      for (const name of syntax.names(code).binds) meanings.set(name, syntax.fingerprint(code));
    }
    return meanings;
  }

  /** Renames an import, or something that the support declares, throughout a test. */
  private rename(test: TestCode, from: string, to: string): TestCode {
    const imports = test.imports.map((one): Import => {
      if (boundName(one) !== from) return one;
      return one.local.includes('.') ? { module: from, local: to } : { ...one, local: to };
    });
    return { ...changeCode(test, (code) => this.syntax.rename(code, from, to)), imports };
  }
}

type Declarations = Pick<TestCode, 'imports' | 'support'>;

/** The new place of a symbol that was renamed or moved. */
interface NewTarget {
  imported: Import;
  /** The expression for the symbol. It begins with the import's local name. */
  reference: string;
  /** The names that the test declares, or imports for something else. */
  taken: string[];
}

/** Imports the symbol under a free name. `redirect` puts `reference` wherever a piece of code names the old one. */
export function redirectTest(
  syntax: ModuleSyntax,
  test: TestCode,
  target: NewTarget,
  redirect: (code: string, reference: string) => string,
): TestCode {
  const local = freshName(target.imported.local, new Set(target.taken), syntax.numbered);
  const reference = local + target.reference.slice(target.imported.local.length);
  const redirected = changeCode(test, (code) => redirect(code, reference));
  const imports = [{ ...target.imported, local }, ...test.imports.filter((one) => one.local !== local)];
  return { ...redirected, imports: selectImports(listUses(syntax, redirected), imports) };
}

function listUses(syntax: ModuleSyntax, test: TestCode): string[] {
  return [test.code, ...test.support].flatMap((code) => syntax.names(code).uses);
}
