// The language-neutral code model: plain data, one `FileModel` a file.

/** Offsets into the decoded text. */
export interface TextRange {
  start: number;
  end: number;
}

/** With its 1-based lines. */
export interface Span extends TextRange {
  line: number;
  endLine: number;
}

/**
 * A symbol or definition, by file and qualified name: `total`, `Cart.add`, `outer.inner`. Of several with
 * one name, the one in force has it plain and the others have a suffix: `Cart.total~setter`, `parse~1`.
 */
export interface SymbolId {
  file: string;
  name: string;
}

export interface Parameter {
  /** For a destructured parameter, the pattern's text. */
  name: string;
  kind: 'positional' | 'keyword-only' | 'rest' | 'keyword-rest';
  /** As written in the signature, else in the doc comment. */
  type?: string;
  default?: string;
  optional: boolean;
}

/**
 * A name that a body uses, with its member accesses: `round`, `math.floor`, `this.total`, `self.add`.
 * Of a parameter or local variable, only the method calls count, and the members of an evident class.
 */
export interface Use {
  path: string[];
  /** The same as seen from the top of the file, where that differs: `Cart.add` for `self.add`. */
  means?: string;
  /** It starts at a parameter or local variable of unknown class, so it names nothing in the project. */
  local?: true;
  /** One of several things that the name may mean. It counts only if there is such a thing. */
  guess?: true;
  call: boolean;
  line: number;
}

/**
 * How code outside the file reaches a symbol: the export, then members of it. `default` is an ES
 * default export, and no `exported` is the module's own value (`module.exports = f`). An instance
 * method has the access of its class.
 */
export interface ExportPath {
  exported?: string;
  members: string[];
}

export interface CodeSymbol extends SymbolId {
  kind: 'function' | 'method' | 'class';
  /** As code spells it, without what is around it and without a suffix: `total` for `Cart.total~setter`. */
  ownName: string;
  /** For a class: the dotted names of its base classes. */
  bases?: string[];
  fields?: { name: string; type?: string }[];
  /** As written, without `@` or `#[…]`. */
  annotations?: string[];
  /** For a method. */
  role?: 'instance' | 'static' | 'constructor' | 'getter' | 'setter';
  /** The qualified name of the class or function around it. */
  parent?: string;
  /** The declaration up to its body, on one line. */
  signature: string;
  /** Without `self` or `this`. A class has its constructor's, or a data class's fields. */
  parameters: Parameter[];
  returns?: string;
  async: boolean;
  generator: boolean;
  /** The doc comment or docstring without its comment marks and common indent; empty if none. */
  docs: string;
  /** The line on which the first line of `docs` stands. */
  docsLine?: number;
  /** The whole declaration with its decorators and `export`, without a comment above it. */
  span: Span;
  body: Span;
  /** Unmoved by layout, comments and docs. A class's leaves out its methods. */
  codeHash: string;
  /** `codeHash` without the symbol's own name, to follow a rename or a move. */
  shapeHash: string;
  docsHash: string;
  /** The body is empty, `pass`, `...`, or only throws "not implemented". */
  stub: boolean;
  /** A class or method that is declared so. */
  abstract?: true;
  /** Missing when unexported, private or nested in a function. */
  access?: ExportPath;
  uses: Use[];
  /** The numbers and strings written in its code, first seen first. */
  constants: (number | string)[];
}

/** A top-level declaration that is no symbol, but that symbols depend on. */
export interface Definition extends SymbolId {
  kind: 'type' | 'enum' | 'variable';
  /** For a variable that is evidently an instance: the dotted name of its class. */
  bases?: string[];
  span: Span;
  codeHash: string;
  access?: ExportPath;
  uses: Use[];
  constants: (number | string)[];
}

export interface FileImport {
  /** As written: `./cart.js`, `@app/tax`, `..models`. */
  specifier: string;
  /** No `name` binds the module itself; `*` takes every name. */
  bindings: { name?: string; local: string }[];
  /** The bindings are exports of this file, under their `local` names. */
  reexport: boolean;
  /** It names a package of several files, and loads all of them or only those whose names are mentioned. */
  package?: 'whole' | 'by-name';
  line: number;
}

/** A second dotted name for something that the file declares or imports. */
export interface Alias {
  name: string;
  means: string;
}

/** A file's part in a language where names are found by package, and not by file. Lists are joined by spaces. */
export interface Membership {
  /** Languages that can use each other's names have the same. */
  family: string;
  package: string;
  /** Its qualified names, and `*` if it passes on those of another package. */
  declares: string;
  /** The types that its own extend or implement. */
  extends: string;
  mentions: string;
}

export interface FileModel {
  path: string;
  /** A `Language` id. */
  language: string;
  /** Tests, their support code and runner set-up: nothing is generated for these. */
  test: boolean;
  /** Source with tests inside it. */
  holdsTests?: boolean;
  /** It loads or starts code by a name that is no import, so what it reaches cannot be read off it. */
  loadsByName?: boolean;
  member?: Membership;
  /** Of all the file's code, unmoved by layout, comments and docs. */
  codeHash: string;
  /** Of the code that is in no symbol, definition or import. */
  looseCodeHash: string;
  /** For a language that has several module systems. */
  modules?: 'esm' | 'commonjs';
  symbols: CodeSymbol[];
  definitions: Definition[];
  imports: FileImport[];
  aliases: Alias[];
  /** The empty name is the module's own value. Missing where other files see every top-level name. */
  exports?: Alias[];
  /** By the code outside symbols and definitions, such as `test(...)` calls. */
  uses: Use[];
}

export type Declaration = CodeSymbol | Definition;

export function isSymbol(declaration: Declaration): declaration is CodeSymbol {
  return 'signature' in declaration;
}

/** A test file, or source with tests inside it. */
export const holdsTests = (file: FileModel | undefined): boolean => Boolean(file?.test || file?.holdsTests);

/** `Cart.total` for `Cart.total~setter`. */
export function withoutSuffix(name: string): string {
  return name.replace(/~\w+$/, '');
}
