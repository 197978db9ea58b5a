import type { Use } from '../../contracts/code-model.js';
import type { Lines } from '../../graph/lines.js';
import type { Outline, SymbolDraft } from '../../graph/outline.js';
import type { Transcript } from '../../graph/transcript.js';
import { withoutSuffix } from '../../graph/unique-names.js';
import type { Syntax } from '../syntax.js';
import type { Shape } from './shape.js';
import { isName, isText } from './tree.js';

const separator = /^(\.|::|->|\?\.|\?->|&\.|\\)$/;
const itself = /^\$?(this|self|Self|static)$/;

/** The class in `*Cart`, `&mut Cart`, `Cart?`, `new Cart(…)`, `shop.Cart{…}`, `Cart::new()` or `NewCart()`. */
function classIn(code: string | undefined): string | undefined {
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

/** Writes down a file's tokens, and what each dotted name in them stands for as far as the file shows. */
export class Uses {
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
    private readonly shape: Shape,
    outline: Outline<Syntax>,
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
    const [part, draft] = [code.enter(node), this.drafts.get(node)];
    if (draft) this.enter(draft, node);
    const isToken = isText(node) || node.children.length === 0;
    const layout = this.shape.countsSemicolons ? /^,$/ : /^[,;]$/;
    if (isToken && isSpelled && !layout.test(node.text)) code.token(node.text);
    if (node.children.length === 0 && isName(node) && !part) this.note(node);
    if (!this.imports.has(node)) for (const child of node.children) this.write(child, isSpelled && !isToken);
    else code.token(node.text);
    [this.around, this.locals] = [around, locals];
    code.leave(part);
  }

  private enter(draft: SymbolDraft<Syntax>, node: Syntax): void {
    this.around = draft;
    const known = [...((draft.parent ?? draft).fields ?? []), ...draft.parameters];
    this.locals = new Map(known.map(({ name, type }) => [name, classIn(type)]));
    const [, receiver, type] = /^\((\w+) (.*)/.exec(node.get('receiver')?.text ?? '') ?? [];
    if (receiver) this.locals.set(receiver, type?.match(/\w+/)?.[0]);
  }

  private note(first: Syntax): void {
    const { tokens, locals, around } = this;
    const textAt = (at: number) => tokens[at]?.text ?? '';
    const start = this.places.get(first) ?? 0;
    const joins = (at: number) =>
      separator.test(textAt(at)) && (textAt(at) !== '->' || tokens[at]?.end === tokens[at + 1]?.start);
    const root = first.text.replace(/^[$@]/, '');
    this.mentions.add(root);
    if (
      joins(start - 1) &&
      (!/^(::|\\)$/.test(textAt(start - 1)) ||
        (tokens[start - 2]?.end === tokens[start - 1]?.start && isName(tokens[start - 2] as Syntax)))
    )
      return;
    const type = around?.kind === 'class' ? undefined : first.parent?.get('type');
    if (type && /^(name|declarator|left|pattern)$/.test(first.field ?? '') && classIn(type.text))
      return void locals.set(root, classIn(type.text));
    if (isDeclared(first)) return;
    if (/^(:?=|\|\|=)$/.test(textAt(start + 1)) && around && around.kind !== 'class') {
      const written = tokens
        .slice(start + 2, start + 10)
        .map(({ text }) => (text === 'new' ? 'new ' : text))
        .join('');
      const declaredAs = tokens[start - 1]?.type === 'type_identifier' ? textAt(start - 1) : undefined;
      if (textAt(start - 1) !== ':')
        return void locals.set(root, classIn(declaredAs) ?? classIn(written) ?? locals.get(root));
    }
    if (textAt(start + 1) === '::' && /^[a-z]/.test(root)) this.roots.add(root);
    const path = [root];
    let end = start + 1;
    for (; joins(end) && tokens[end + 1] && isName(tokens[end + 1] as Syntax); end += 2)
      path.push(textAt(end + 1));
    const isCalled =
      textAt(this.afterTypeArguments(end)) === '(' &&
      !/declarator$/.test(tokens[end - 1]?.parent?.type ?? '');
    const call = isCalled || Boolean(this.shape.callsWithoutBrackets && /^[a-z_]/.test(path.at(-1) ?? ''));
    const line = this.lines.at(first.start);
    for (const meaning of this.meaningsOf(path, first.text, isCalled))
      if (call || !meaning.local) this.code.use({ path, ...meaning, call, line });
  }

  private afterTypeArguments(at: number): number {
    const list = this.tokens[at]?.parent;
    if (!list || !/^(type|template)_argument(s|_list)$/.test(list.type)) return at;
    let end = at;
    while ((this.tokens[end]?.start ?? list.end) < list.end) end++;
    return end;
  }

  private meaningsOf(
    path: string[],
    written: string,
    isCalled: boolean,
  ): Pick<Use, 'means' | 'local' | 'guess'>[] {
    const { around, locals, declared } = this;
    const scope = (around ? withoutSuffix(around.name).split('.') : []).slice(
      0,
      around?.kind === 'class' ? undefined : -1,
    );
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
    // It may be inherited, or stand in another file of its class or module.
    const outer = scope.map((_, at) => ({ ...within(at + 1), guess: true as const }));
    const bare = this.shape.dropsNamespaces && rest.length > 0 ? [{ means: rest.join('.') }] : [];
    return [{}, ...bare, ...(this.shape.needsReceiver || (!isCalled && rest.length === 0) ? [] : outer)];
  }
}
