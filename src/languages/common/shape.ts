// What a language says about its grammar, to be read by the shared analysis, and the makings of its imports.
import type { FileImport, TextRange } from '../../contracts/code-model.js';
import type { Syntax } from '../syntax.js';
import type { Grammar } from '../tree-sitter.js';

/** An import as a language reads it. Unless it says otherwise, it names a package and loads it by name. */
export type WrittenImport = Pick<FileImport, 'specifier' | 'bindings'> & { loads?: 'whole' | 'file' };

export interface MadeType {
  name: Syntax;
  body?: Syntax;
  bases: string[];
  fields: string[];
}

/** What the shared analysis needs to know of a language. Each pattern matches types of nodes. */
export interface LanguageShape {
  id: string;
  family?: string;
  grammar: Grammar;
  /** The same text with other white space, for a grammar that stumbles over sound code. */
  mend?(text: string): string;
  /** Asked of a tree with errors. Such a file waits for the next save; any other is read as far as it can be. */
  isUnfinished?(tree: Tree): boolean;

  /** A semicolon can change what its code means, and is not only layout. */
  countsSemicolons?: boolean;

  types: RegExp;
  functions: RegExp;
  fields: RegExp;
  aliases?: RegExp;
  /** At the top of a file. */
  variables?: RegExp;
  /** How a parameter or a field is written. */
  order: 'name: type' | 'type name' | 'name type';
  /** The node of its name, where that is not the field `name`. */
  findName?(node: Syntax): Syntax | undefined;
  /** Without one, a type's node only mentions it. */
  needsBody?: boolean;
  /** The type that a function or a block of functions adds to, or the module that a block is. */
  findOwner?(node: Syntax): { name: string; bases?: string[]; isModule?: boolean } | undefined;
  /** For a type whose members count as those of the type around it: its name, and the token in that place. */
  findCompanion?(node: Syntax): { name: string; at: Syntax } | undefined;
  /** For a type that a call makes, where the language has no declaration for it. */
  findMadeType?(node: Syntax): MadeType | undefined;
  moreFields?(body: Syntax): string[];
  moreBases?(body: Syntax): string[];
  /** `head` is the declaration up to its name. Without this, the word `private` hides it. */
  isHidden?(node: Syntax, head: string): boolean;
  isStatic?(node: Syntax): boolean;
  /** A block of tests inside a source file. */
  isTestBlock?(node: Syntax): boolean;
  /** A function with the name of its type is no constructor. */
  hasPlainNames?: boolean;
  /** A bare name in a method is never another member of its type. */
  needsReceiver?: boolean;
  /** Its namespaces are no part of a symbol's name. */
  dropsNamespaces?: boolean;
  /** A bare name may be a call. */
  callsWithoutBrackets?: boolean;

  isTest?(path: string): boolean;
  /** Whether a source file has tests that a runner takes. */
  holdsTests?(tree: Tree): boolean;
  /** What its comments say to a compiler or a runner, so that an edit there is a change. */
  codeInComments?(tree: Tree): string[];
  readPackageName(path: string, root: Syntax): string;
  importNodes: RegExp;
  readImport(node: Syntax): WrittenImport[];
  /** Other files can take from it what it has imported. */
  passesOnImports?: boolean;
  /** The packages whose names it has with no import. Without this, its own. `roots` begin its paths, as `a` does `a::b`. */
  listImplicitImports?(own: string, roots: Set<string>, root: Syntax): WrittenImport[];
  /** Further names by which other files reach it. */
  moreNames?(path: string, root: Syntax): string[];
}

export const importEverything = (specifier: string, loads?: WrittenImport['loads']): WrittenImport => ({
  specifier,
  bindings: [{ name: '*', local: '*' }],
  loads,
});

/** From the parts of `a.b.C`, or of `a.b.*`. A member of a class is found through that class. */
export function importByPath(parts: string[], alias?: string): WrittenImport {
  const specifier = parts.slice(0, -1).join('.');
  const last = parts.at(-1) ?? '';
  return last === '*'
    ? importEverything(specifier)
    : { specifier, bindings: [{ name: last, local: alias ?? last }] };
}

/** Each path of `a::{b, c::{d as e}}`, with its alias. */
export function expandPaths(text: string, separator: RegExp): { parts: string[]; alias?: string }[] {
  const paths: { parts: string[]; alias?: string }[] = [];
  const prefixes: string[][] = [];
  for (const [, piece = '', mark] of text.matchAll(/([^{},]*)([{},]|$)/g)) {
    const [path = '', alias] = piece.trim().split(/\s(?:as|=>)\s/);
    const own = path.split(separator).flatMap((part) => part.trim() || []);
    const parts = [...(prefixes.at(-1) ?? []), ...own];
    if (mark === '{') prefixes.push(parts);
    else if (own.length > 0) paths.push({ parts, alias: alias?.trim() });
    if (mark === '}') prefixes.pop();
  }
  return paths;
}

export interface Tree {
  root: Syntax;
  comments: TextRange[];
  /** Where the grammar first stumbled. */
  errorAt?: number;
}
