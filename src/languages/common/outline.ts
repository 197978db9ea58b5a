// The `FileOutline` of a file in a language that has a `LanguageShape`.
import { type CodeSymbol, withoutSuffix } from '../../contracts/code-model.js';
import type { Lines } from '../../graph/lines.js';
import { Syntax } from '../syntax.js';
import {
  depthChange,
  findAnnotations,
  isAnnotation,
  joinTokens,
  readDocs,
  readDottedNames,
  readParameters,
  spellAnnotations,
  withoutModifiers,
} from './declarations.js';
import type { FileOutline, SymbolDraft } from './model/outline.js';
import type { LanguageShape, Tree } from './shape.js';
import { findAll, findChild, isName, listTokens } from './tree.js';

type Draft = SymbolDraft<Syntax>;

interface Scope {
  path: string[];
  isType: boolean;
  isHidden: boolean;
}

const constructors = /^(initialize|__construct|init|constructor)$/;
/** `{}`, `{ todo!() }`, `= TODO()` */
const stubBody = /^(\{\s*\}|\W*(todo|unimplemented)!\(\)\W*|\W*TODO\(\)\W*)$/;

export function findBody(node: Syntax): Syntax | undefined {
  return (
    node.get('body') ?? findChild(node, /body$|^(block|arrow_expression_clause|struct_type|interface_type)$/)
  );
}

/** The types and functions that are not inside a function. */
export class Outliner {
  readonly outline: FileOutline<Syntax> = { symbols: [], definitions: [], importStatements: [], aliases: [] };
  readonly bases = new Set<string>();
  private readonly counts = new Map<string, number>();
  /** The bases that a block such as `impl Display for Cart` adds to a type. */
  private readonly added: { name: string; bases: string[] }[] = [];

  constructor(
    private readonly shape: LanguageShape,
    private readonly tree: Tree,
    private readonly lines: Lines,
    private readonly isTestFile: boolean,
  ) {
    this.visit(tree.root, { path: [], isType: false, isHidden: false });
    const classes = this.outline.symbols.filter(({ kind }) => kind === 'class');
    const types = new Map(classes.map((one) => [one.name, one]));
    for (const one of this.outline.symbols) one.parent = types.get(one.name.replace(/\.?[^.]*$/, ''));
    for (const { name, bases } of this.added) types.get(name)?.bases?.push(...bases);
    for (const { parent, role, parameters } of this.outline.symbols)
      if (role === 'constructor' && parent?.parameters.length === 0) parent.parameters = parameters;
  }

  private visit(around: Syntax, scope: Scope): void {
    const { shape, outline, lines } = this;
    for (const node of around.named) {
      const made = shape.findMadeType?.(node);
      const isType = made !== undefined || shape.types.test(node.type);
      const owner = shape.findOwner?.(node);
      const inner = owner
        ? { ...scope, path: [...scope.path, ...owner.name.split('.')], isType: !owner.isModule }
        : scope;
      const name = made?.name ?? shape.findName?.(node) ?? node.get('name');
      if (!this.isTestFile && shape.isTestBlock?.(node)) continue;
      const companion = shape.findCompanion?.(node);
      if (companion) outline.symbols.push(this.declare(node, companion.at, scope, true, companion.name));
      if (shape.functions.test(node.type) && name)
        outline.symbols.push(this.declare(node, name, inner, false));
      else if (owner) {
        this.added.push({ name: inner.path.join('.'), bases: owner.bases ?? [] });
        for (const base of owner.bases ?? []) this.bases.add(base);
        this.visit(node, inner);
      } else if (isType && name && (!shape.needsBody || node.get('body'))) {
        const draft = this.declare(node, name, scope, true);
        outline.symbols.push(draft);
        this.visit(node, {
          path: withoutSuffix(draft.name).split('.'),
          isType,
          isHidden: !draft.access,
        });
      } else if (shape.aliases?.test(node.type) || (!scope.isType && shape.variables?.test(node.type))) {
        const own = (name ?? listTokens(node, isAnnotation).find(isName))?.text;
        const kind = shape.aliases?.test(node.type) ? 'type' : 'variable';
        const span = lines.span(node.start, node.end);
        if (own)
          outline.definitions.push({ kind, name: [...scope.path, own].join('.'), span, nodes: [node] });
      } else if (!/lambda|closure|object_creation|object_literal/.test(node.type)) this.visit(node, scope);
    }
  }

  private declare(
    node: Syntax,
    nameNode: Syntax,
    scope: Scope,
    isType: boolean,
    spelled = nameNode.text,
  ): Draft {
    const { shape, lines, tree } = this;
    const made = shape.findMadeType?.(node);
    const body = made?.body ?? findBody(node);
    const tokens = listTokens(node, (child) => child === body || isAnnotation(child)).filter(
      ({ type }) => type !== ';' && type !== 'end',
    );
    const before = tokens.filter(({ end }) => end <= nameNode.start);
    const after = tokens.filter(({ start }) => start >= nameNode.end);
    const head = joinTokens(before);
    const written = spelled.replace(/\s+/g, ' ').replace(/^::/, '').split('::');
    const ownName = (written.at(-1) ?? '').replace(/^`|`$/g, '').replaceAll('.', '·');
    const path = [...scope.path, ...written.slice(0, -1), ownName];
    const marks = findAnnotations(node, nameNode.start);
    const start = Math.min(node.start, marks[0]?.start ?? node.start);
    const { inside, rest } = splitParameters(node, after);
    const parameters = readParameters(shape, inside);
    const isHidden = scope.isHidden || (shape.isHidden?.(node, head) ?? /\b(file)?private\b/.test(head));
    const returns = isType ? '' : this.readReturnType(head, joinTokens(rest));
    let kind: Pick<Draft, 'kind' | 'role' | 'bases' | 'fields'> = { kind: 'function' };
    if (isType)
      kind = {
        kind: 'class',
        ...this.readBasesAndFields(body, made?.bases ?? readDottedNames(rest), parameters, made?.fields),
      };
    else if (scope.isType) kind = { kind: 'method', role: this.findRole(node, head, path) };
    return {
      name: this.claimName(path.join('.')),
      ownName,
      ...kind,
      signature: joinTokens([...marks.flatMap((mark) => listTokens(mark)), ...tokens]),
      annotations: marks.flatMap(spellAnnotations),
      parameters,
      ...(returns && { returns }),
      async: tokens.some(({ text }) => text === 'async' || text === 'suspend'),
      generator: false,
      ...readDocs(tree, lines, start),
      span: lines.span(start, node.end),
      body: lines.span(body?.start ?? node.end, body?.end ?? node.end),
      stub: !isType && (!body || stubBody.test(body.text.slice(0, 200))),
      ...(!isHidden && { access: { exported: path[0], members: path.slice(1) } }),
      nodes: [node],
    };
  }

  private readBasesAndFields(
    body: Syntax | undefined,
    named: string[],
    given: Draft['parameters'],
    listed: string[] = [],
  ) {
    const { shape } = this;
    const bases = [...named, ...((body && shape.moreBases?.(body)) ?? [])];
    for (const base of bases) this.bases.add(base);
    const members = new RegExp(
      [shape.fields, shape.functions, shape.types].map(({ source }) => source).join('|'),
    );
    // PHP's constructor can declare fields among its parameters.
    const declared = (body ? findAll(body, members) : [])
      .flatMap((node) => [node, ...(node.get('parameters')?.named ?? [])])
      .filter((node) => shape.fields.test(node.type) && findAll(node, /^function_declarator$/).length === 0)
      .flatMap((node) => readParameters(shape, listTokens(node, isAnnotation)));
    const more = [...listed, ...((body && shape.moreFields?.(body)) ?? [])];
    const fields = [...given, ...declared].filter(({ name }) => !bases.includes(name));
    return {
      bases,
      fields: [...fields.map(({ name, type }) => ({ name, type })), ...more.map((name) => ({ name }))],
    };
  }

  private findRole(node: Syntax, head: string, path: string[]): CodeSymbol['role'] {
    const name = path.at(-1) ?? '';
    if (constructors.test(name) || (name === path.at(-2) && !this.shape.hasPlainNames)) return 'constructor';
    const isStatic = this.shape.isStatic?.(node) ?? /\bstatic\b/.test(head);
    return isStatic ? 'static' : 'instance';
  }

  private readReturnType(head: string, rest: string): string {
    const marked = /^(?:\w+ )*(?:->|:) ?(.*?)(?: where .*| ?=)?$/.exec(rest)?.[1];
    if (this.shape.order === 'name type') return rest;
    if (this.shape.order === 'name: type' || /\bfunction\b/.test(head)) return marked ?? '';
    return withoutModifiers(head).replace(/^<[^>]*> | ?(\w+::)+$/g, '');
  }

  /** Overloads all stay in force. */
  private claimName(name: string): string {
    const count = (this.counts.get(name) ?? 0) + 1;
    this.counts.set(name, count);
    return count === 1 ? name : `${name}~${count}`;
  }
}

/** The tokens of the parameters, which may follow those of the type parameters, and all after them. */
function splitParameters(node: Syntax, tokens: Syntax[]): { inside: Syntax[]; rest: Syntax[] } {
  const bare = findChild(node, /^method_parameters$/);
  if (bare && !bare.text.startsWith('(')) return { inside: listTokens(bare), rest: [] };
  let depth = 0;
  let open = -1;
  for (const [at, token] of tokens.entries()) {
    if (depth === 0 && token.text === '(') open = at;
    else if (depth === 0 && !/^([<[]|constructor|private|internal)$/.test(token.text)) break;
    depth += open < 0 || /^[()]$/.test(token.text) ? depthChange(token) : 0;
    if (depth > 0 || open < 0) continue;
    const inside = tokens.slice(open + 1, at);
    const rest = tokens.slice(at + 1);
    // Scala's functions can have several lists.
    const more = rest[0]?.parent?.type === 'parameters' ? splitParameters(node, rest) : undefined;
    const comma = new Syntax(',', ',', false, null, 0, 1, undefined);
    return more ? { inside: [...inside, comma, ...more.inside], rest: more.rest } : { inside, rest };
  }
  return { inside: [], rest: tokens };
}
