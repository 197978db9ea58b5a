// Imports in Java, Kotlin and Scala.
import { importByPath, importEverything, type WrittenImport } from '../common/shape.js';
import type { Syntax } from '../syntax.js';

/** `shop.tax.Rate`, and Kotlin's `shop.tax.round(` */
const qualifiedName = /(?<![\w.])(?:[a-z]\w*\.)+(?:[A-Z]\w*|(?<=\w\.\w+\.)[a-z]\w*(?=\())/g;

/** A package's parts are in small letters, so from the first capital on the path is that of a class or its member. */
export function jvmImport(parts: string[], alias?: string): WrittenImport {
  const first = parts.findIndex((part) => /^[A-Z]/.test(part));
  if (first < 0) return importByPath(parts, alias);
  const name = parts.slice(first).join('.').replace(/\.\*$/, '');
  return {
    specifier: parts.slice(0, first).join('.'),
    bindings: [{ name, local: alias ?? parts.at(-1) ?? '' }],
  };
}

/** Its own package, and whatever it names in full: in code, or in a string as `@MethodSource` and `Class.forName` do. */
export function listImplicitImports(own: string, _roots: Set<string>, root: Syntax): WrittenImport[] {
  const code = root.text.replace(/\b(import( static)?|package) [\w.]+|^\s*(\* |\/\/).*/gm, '');
  const dotted = new Set(code.match(qualifiedName));
  const named = [...dotted].filter((path) => !/^(javax?|kotlin|this)\./.test(path));
  return [importEverything(own), ...named.map((path) => importByPath(path.split('.'), path))];
}
