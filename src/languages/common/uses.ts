// Writes down the tokens of a file in a language that has a `LanguageShape`, and what each dotted name in them stands for as
// far as the file shows.
import { type Use, withoutSuffix } from '../../contracts/code-model.js';
import type { Lines } from '../../graph/lines.js';
import type { Syntax } from '../syntax.js';
import type { FileOutline, SymbolDraft } from './model/outline.js';
import type { Transcript } from './model/transcript.js';
import type { LanguageShape } from './shape.js';
import { isName, isText } from './tree.js';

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

export class UseRecorder {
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
