// The code model of a file in a language that has a `LanguageShape`.

import type { Parsed } from '../../contracts/analysis.js';
import type { FileImport } from '../../contracts/code-model.js';
import { type Use, withoutSuffix } from '../../contracts/code-model.js';
import { Lines } from '../../graph/lines.js';
import { isTest } from '../../project/file-kinds.js';
import type { Syntax } from '../syntax.js';
import { assemble } from './model/assemble.js';
import { reportBroken } from './model/broken.js';
import type { FileOutline, SymbolDraft } from './model/outline.js';
import { Transcript } from './model/transcript.js';
import { Outliner } from './outline.js';
import { importEverything, type LanguageShape, type WrittenImport } from './shape.js';
import { findAll, isName, isText, readTree } from './tree.js';

/** What the grammar cannot read is passed over: macros and new syntax must not cost the rest of the file. */
export function analyse(shape: LanguageShape, path: string, text: string): Parsed {
  const tree = readTree(shape, text);
  const lines = new Lines(text);
  if (tree.errorAt !== undefined && shape.isUnfinished?.(tree))
    return reportBroken(
      { at: tree.errorAt, message: 'Something at or after this line is not closed.' },
      lines,
    );

  const test = shape.isTest?.(path) ?? isTest(path);
  const { outline, bases } = new Outliner(shape, tree, lines, test);
  const written: FileImport[] = [];
  for (const node of findAll(tree.root, shape.importNodes)) {
    const read = shape.readImport(node);
    if (read.length > 0) outline.importStatements.push(node);
    written.push(...read.map((one) => toFileImport(one, lines.at(node.start))));
  }

  const code = new Transcript(outline);
  const uses = new UseRecorder(shape, outline, lines, code);
  uses.transcribe(tree.root);
  for (const line of shape.codeInComments?.(tree) ?? []) code.token(line);

  const own = shape.readPackageName(path, tree.root);
  const declared = [...outline.symbols, ...outline.definitions].flatMap(({ name }) => [
    name.split(/[.~]/)[0] ?? '',
    name,
  ]);
  if (shape.passesOnImports)
    declared.push(...written.flatMap(({ bindings }) => bindings.map(({ local }) => local)));
  const member = {
    family: shape.family ?? shape.id,
    package: own,
    declares: joinNames([...declared, ...(shape.moreNames?.(path, tree.root) ?? [])]),
    extends: joinNames([...bases].map((base) => base.replace(/.*\./, ''))),
    mentions: joinNames(uses.mentions),
  };
  const implicit = shape.listImplicitImports?.(own, uses.roots, tree.root) ?? [importEverything(own)];
  const imports = [...implicit.map((one) => toFileImport(one, 1)), ...written];
  const inner = !test && shape.holdsTests?.(tree) && { holdsTests: true };
  const facts = { path, language: shape.id, test, imports, member, ...inner };
  return { status: 'parsed', model: assemble(facts, outline, code) };
}

function joinNames(names: Iterable<string>): string {
  return [...new Set(names)].filter((name) => /^\S+$/.test(name)).join(' ');
}

function toFileImport({ specifier, bindings, loads }: WrittenImport, line: number): FileImport {
  return {
    specifier,
    bindings,
    reexport: false,
    line,
    ...(loads !== 'file' && { package: loads ?? 'by-name' }),
  };
}

const separator = /^(\.|::|->|\?\.|\?->|&\.|\\)$/;
const itself = /^\$?(this|self|Self|static)$/;

/** The class in `*Cart`, `&mut Cart`, `Cart?`, `new Cart(…)`, `shop.Cart{…}`, `Cart::new()` or `NewCart()`. */
function readClassName(code: string | undefined): string | undefined {
  const plain = code?.replace(/::|\\/g, '.').replace(/^(?:[&*?. ]|(?:mut|new|const|struct) )+/, '');
  return /^(?:[a-z]\w*\.)*[A-Z]\w*(?:\.[A-Z][a-z]\w*)*/
    .exec(plain ?? '')?.[0]
    .replace(/(^|\.)New(?=[A-Z])/, '$1');
}

/** It is the name that a declaration gives, and not one that it uses. */
function isDeclared({ field, parent }: Syntax): boolean {
  const holder = parent?.type === 'qualified_identifier' ? parent : undefined;
  if (
    field === 'declarator' ||
    holder?.inside('function_declarator', 'compound_statement')?.type === 'function_declarator'
  )
    return true;
  if (field === 'object' && parent?.type === 'singleton_method') return true;
  const declares =
    /(?<!type)_(declaration|definition|item|spec|elem)$|^(class|module|(singleton_)?method|parameter)$/;
  return field === 'name' && declares.test(parent?.type ?? '');
}

/** Writes down the tokens, and what each dotted name in them stands for as far as the file shows. */
class UseRecorder {
  readonly mentions = new Set<string>();
  readonly roots = new Set<string>();
  private readonly tokens: Syntax[] = [];
  private readonly places = new Map<Syntax, number>();
  private readonly drafts: Map<Syntax, SymbolDraft<Syntax>>;
  private readonly imports: Set<Syntax>;
  private readonly declared: Set<string>;
  /** The variables in force, each with its class if that is evident. */
  private locals = new Map<string, string | undefined>();
  private around: SymbolDraft<Syntax> | undefined;

  constructor(
    private readonly shape: LanguageShape,
    outline: FileOutline<Syntax>,
    private readonly lines: Lines,
    private readonly code: Transcript<Syntax>,
  ) {
    this.imports = new Set(outline.importStatements);
    this.drafts = new Map(outline.symbols.map((draft) => [draft.nodes[0] as Syntax, draft]));
    this.declared = new Set([...outline.symbols, ...outline.definitions].map(({ name }) => name));
  }

  transcribe(root: Syntax): void {
    const list = (node: Syntax): void => {
      if (node.children.length === 0) this.places.set(node, this.tokens.push(node) - 1);
      node.children.forEach(list);
    };
    list(root);
    this.write(root, true);
  }

  private write(node: Syntax, isSpelled: boolean): void {
    const { code, around, locals } = this;
    const part = code.enter(node);
    const draft = this.drafts.get(node);
    if (draft) this.enter(draft, node);
    const isToken = isText(node) || node.children.length === 0;
    const layout = this.shape.countsSemicolons ? /^,$/ : /^[,;]$/;
    if (isToken && isSpelled && !layout.test(node.text)) code.token(node.text);
    if (node.children.length === 0 && isName(node) && !part) this.note(node);
    if (!this.imports.has(node)) for (const child of node.children) this.write(child, isSpelled && !isToken);
    else code.token(node.text);
    this.around = around;
    this.locals = locals;
    code.leave(part);
  }

  private enter(draft: SymbolDraft<Syntax>, node: Syntax): void {
    this.around = draft;
    const known = [...((draft.parent ?? draft).fields ?? []), ...draft.parameters];
    this.locals = new Map(known.map(({ name, type }) => [name, readClassName(type)]));
    const [, receiver, type] = /^\((\w+) (.*)/.exec(node.get('receiver')?.text ?? '') ?? [];
    if (receiver) this.locals.set(receiver, type?.match(/\w+/)?.[0]);
  }

  private note(first: Syntax): void {
    const start = this.places.get(first) ?? 0;
    const root = first.text.replace(/^[$@]/, '');
    this.mentions.add(root);
    if (this.isMember(start) || this.noteDeclaration(first, start, root)) return;
    if (this.readToken(start + 1) === '::' && /^[a-z]/.test(root)) this.roots.add(root);

    const path = [root];
    let end = start + 1;
    for (; this.isSeparator(end) && this.isNameToken(end + 1); end += 2) path.push(this.readToken(end + 1));
    const isCalled =
      this.readToken(this.skipTypeArguments(end)) === '(' &&
      !/declarator$/.test(this.tokens[end - 1]?.parent?.type ?? '');
    const call = isCalled || Boolean(this.shape.callsWithoutBrackets && /^[a-z_]/.test(path.at(-1) ?? ''));
    const line = this.lines.at(first.start);
    for (const meaning of this.listMeanings(path, first.text, isCalled))
      if (call || !meaning.local) this.code.use({ path, ...meaning, call, line });
  }

  /** The `b` of `a.b`. After a leading `::` or `\`, a name starts a path. */
  private isMember(at: number): boolean {
    if (!this.isSeparator(at - 1)) return false;
    return (
      !/^(::|\\)$/.test(this.readToken(at - 1)) || (this.touchesNext(at - 2) && this.isNameToken(at - 2))
    );
  }

  /** True if the name is declared or assigned here. Keeps the class of such a variable, where that is evident. */
  private noteDeclaration(name: Syntax, at: number, variable: string): boolean {
    const { tokens, locals, around } = this;
    const type = around?.kind === 'class' ? undefined : readClassName(name.parent?.get('type')?.text);
    if (type && /^(name|declarator|left|pattern)$/.test(name.field ?? '')) {
      locals.set(variable, type);
      return true;
    }
    if (isDeclared(name)) return true;
    const isAssigned = /^(:?=|\|\|=)$/.test(this.readToken(at + 1)) && this.readToken(at - 1) !== ':';
    if (!isAssigned || !around || around.kind === 'class') return false;
    const value = tokens.slice(at + 2, at + 10).map(({ text }) => (text === 'new' ? 'new ' : text));
    const declaredType = tokens[at - 1]?.type === 'type_identifier' ? this.readToken(at - 1) : undefined;
    locals.set(
      variable,
      readClassName(declaredType) ?? readClassName(value.join('')) ?? locals.get(variable),
    );
    return true;
  }

  private readToken(at: number): string {
    return this.tokens[at]?.text ?? '';
  }

  private isNameToken(at: number): boolean {
    const token = this.tokens[at];
    return token !== undefined && isName(token);
  }

  /** With a space after it, an arrow is that of a lambda or a return type. */
  private isSeparator(at: number): boolean {
    const text = this.readToken(at);
    return separator.test(text) && (text !== '->' || this.touchesNext(at));
  }

  private touchesNext(at: number): boolean {
    return this.tokens[at]?.end === this.tokens[at + 1]?.start;
  }

  private skipTypeArguments(at: number): number {
    const list = this.tokens[at]?.parent;
    if (!list || !/^(type|template)_argument(s|_list)$/.test(list.type)) return at;
    let end = at;
    while ((this.tokens[end]?.start ?? list.end) < list.end) end++;
    return end;
  }

  private listMeanings(
    path: string[],
    written: string,
    isCalled: boolean,
  ): Pick<Use, 'means' | 'local' | 'guess'>[] {
    const { around, locals, declared } = this;
    const scope = around ? withoutSuffix(around.name).split('.') : [];
    if (around?.kind !== 'class') scope.pop();
    const isOwn = itself.test(written);
    const [root = '', ...rest] = isOwn ? path.slice(1) : path;
    if (!root) return [];
    if (locals.has(root) && (rest.length > 0 || !isCalled) && (!isOwn || rest.length > 0)) {
      const type = locals.get(root);
      return type && rest.length > 0 ? [{ means: [type, ...rest].join('.') }] : [{ local: true }];
    }
    const within = (length: number) => ({ means: [...scope.slice(0, length), root, ...rest].join('.') });
    if (isOwn) return [within(scope.length)];
    if (/^[$@]/.test(written)) return [{ local: true }];
    for (let length = this.shape.needsReceiver ? 0 : scope.length; length > 0; length--)
      if (declared.has([...scope.slice(0, length), root].join('.'))) return [within(length)];
    const meanings: Pick<Use, 'means' | 'guess'>[] = [{}];
    if (this.shape.dropsNamespaces && rest.length > 0) meanings.push({ means: rest.join('.') });
    // It may be inherited, or stand in another file of its class or module.
    if (!this.shape.needsReceiver && (isCalled || rest.length > 0))
      for (const at of scope.keys()) meanings.push({ ...within(at + 1), guess: true });
    return meanings;
  }
}
