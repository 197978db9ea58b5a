import type { Import } from '../../../contracts/cases.js';
import type { TestCode } from '../../../contracts/test-syntax.js';
import type { Dialect } from '../../../contracts/toolchain.js';
import { renameIn, wordsOf } from './rename.js';
import { boundName, distinctImports, importsFor, type SuiteSyntax } from './suite-syntax.js';

const builtIn = 'built-in';

/** What each top-level name of a file means, so that a new test can join it without changing any meaning. */
export class FileScope {
  private readonly meanings = new Map<string, string>();
  private readonly testNames = new Set<string>();

  constructor(
    private readonly syntax: SuiteSyntax,
    private readonly dialect: Dialect,
  ) {}

  /** Records what is in the file already. */
  hold(imports: Import[], support: string[], uses: Iterable<string>, testNames: string[]): void {
    for (const [name, meaning] of this.meaningsOf(imports, support)) this.meanings.set(name, meaning);
    for (const name of uses) {
      if (!this.meanings.has(name) && this.syntax.builtIn(name)) this.meanings.set(name, builtIn);
    }
    for (const name of testNames) this.testNames.add(name);
  }

  /** Gives the test as the file can hold it, with the imports that the file must have for it. */
  admit(test: TestCode): TestCode {
    const admitted = this.withoutClashes(this.withFreeName(this.withFramework(test)));
    this.hold(admitted.imports, admitted.support, this.usesOf(admitted), [admitted.name]);
    return admitted;
  }

  private withFramework(test: TestCode): TestCode {
    const uses = this.usesOf(test);
    const own = importsFor(uses, test.imports);
    const bound = this.meaningsOf(own, test.support);
    const free = [...new Set(uses)].filter((name) => !bound.has(name));
    const framework = this.syntax.frameworkImports(free, this.dialect);
    let result = { ...test, imports: distinctImports([...framework, ...own]) };
    for (const name of free) {
      if (framework.some((imported) => imported.local === name)) continue;
      const hidden = (this.meanings.get(name) ?? builtIn) !== builtIn && this.syntax.builtIn(name);
      if (!hidden) continue;
      result = renameIn(this.syntax, result, name, hidden.reference);
      result.imports.push(...hidden.imports);
    }
    return result;
  }

  private withFreeName(test: TestCode): TestCode {
    let named = test;
    const taken = ({ name, code }: TestCode) =>
      this.testNames.has(name) || (this.meanings.has(name) && this.syntax.names(code).binds.includes(name));
    for (let count = 2; taken(named); count++) {
      named = this.syntax.withSuffix(test, String(count));
      if (named.name === test.name) break;
    }
    return named;
  }

  /** Counts up until a name is free, or means the same, as it does when an earlier test met the same clash. */
  private withoutClashes(test: TestCode): TestCode {
    const tried = new Map<string, { stem: string; count: number }>();
    for (let result = test; ; ) {
      const clash = [...this.meaningsOf(result.imports, result.support)].find(
        ([name, meaning]) => (this.meanings.get(name) ?? meaning) !== meaning,
      )?.[0];
      if (clash === undefined) return result;
      const words = wordsOf(result.code, ...result.support);
      let { stem, count } = tried.get(clash) ?? { stem: clash, count: 1 };
      do count++;
      while (words.has(this.syntax.numbered(stem, count)));
      const name = this.syntax.numbered(stem, count);
      tried.set(name, { stem, count });
      const renamed = renameIn(this.syntax, result, clash, name);
      if (this.meaningsOf(renamed.imports, renamed.support).has(clash)) return result;
      result = renamed;
    }
  }

  private meaningsOf(imports: Import[], support: string[]): Map<string, string> {
    const meanings = new Map<string, string>();
    for (const imported of imports) {
      if (imported.local !== '*') meanings.set(boundName(imported), this.syntax.origin(imported) ?? builtIn);
    }
    for (const code of support) {
      for (const name of this.syntax.names(code).binds) meanings.set(name, this.syntax.fingerprint(code));
    }
    return meanings;
  }

  private usesOf(test: TestCode): string[] {
    return [test.code, ...test.support].flatMap((code) => this.syntax.names(code).uses);
  }
}
