// What a Python file declares.
import type { Definition, ExportPath, Parameter } from '../../../contracts/code-model.js';
import type { Lines } from '../../../graph/lines.js';
import type { FileOutline, SymbolDraft } from '../../common/model/outline.js';
import type { Syntax } from '../../syntax.js';
import {
  dottedName,
  findOwner,
  isPlainName,
  keywordArgument,
  lastName,
  listBases,
  listDecorators,
  listTargets,
} from './expressions.js';
import { withoutParentheses } from './literals.js';
import { annotation, describe, findRole, isStub, withDecorators } from './symbols.js';
import type { PythonTree } from './tree.js';

type Draft = SymbolDraft<Syntax>;

const typeMakers = /^(NewType|TypeVar|ParamSpec|TypedDict|NamedTuple|namedtuple)$/;
const typeNames =
  /^(Union|Optional|Literal|Annotated|Callable|List|Dict|Set|Tuple|Type|Sequence|Mapping|Iterable|list|dict|set|frozenset|tuple|int|float|str|bytes|bool)$/;

export function readOutline(tree: PythonTree, lines: Lines): FileOutline<Syntax> {
  const reader = new OutlineReader(lines);
  for (const { name, node } of tree.definitions) {
    if (name === 'function' || name === 'class') reader.declare(node);
    else if (findOwner(node) || runsAsScriptOnly(node) || isInLoop(node)) continue;
    else if (name === 'alias') reader.define('type', lastName(node.get('left')), node);
    else reader.assign(node);
  }
  const imports = tree.imports.filter(({ name, node }) => name !== 'dynamic' && !findOwner(node));
  return { ...reader.outline, importStatements: imports.map(({ node }) => node) };
}

class OutlineReader {
  readonly outline: Omit<FileOutline<Syntax>, 'importStatements'> = {
    symbols: [],
    definitions: [],
    aliases: [],
  };
  private readonly drafts = new Map<Syntax, Draft>();
  private readonly classes = new Map<string, Draft>();
  private readonly types = new Map<string, Definition['kind']>();
  private readonly hasInitializer = new Set<Draft | undefined>();
  private readonly overloads = new Map<string, Syntax[]>();

  constructor(private readonly lines: Lines) {}

  declare(node: Syntax): void {
    const owner = findOwner(node);
    const parent = owner && this.drafts.get(owner);
    if (owner && !parent) return;
    const draft = { ...describe(node, this.lines), parent };
    if (listDecorators(node).some((decorator) => lastName(decorator) === 'overload')) {
      this.overloads.set(draft.name, [...(this.overloads.get(draft.name) ?? []), ...draft.nodes]);
      return;
    }
    const kind = node.type === 'class_definition' && !owner ? this.kindOfType(node) : undefined;
    if (kind) {
      this.define(kind, draft.name, withDecorators(node));
      return;
    }
    draft.nodes.unshift(...(this.overloads.get(draft.name) ?? []));
    this.overloads.delete(draft.name);
    const access = runsAsScriptOnly(node) || findRole(node) === 'deleter' ? undefined : findAccess(draft);
    if (access) draft.access = access;
    if (draft.kind === 'class') {
      const base = draft.bases?.map((name) => this.classes.get(name)).find(Boolean);
      draft.parameters = readFields(node, base?.parameters) ?? base?.parameters ?? [];
      this.classes.set(draft.name, draft);
    }
    const initializes =
      draft.ownName === '__init__' || (draft.ownName === '__new__' && !this.hasInitializer.has(parent));
    if (parent && draft.role === 'constructor' && initializes) parent.parameters = draft.parameters;
    if (draft.ownName === '__init__') this.hasInitializer.add(parent);
    this.drafts.set(node, draft);
    this.outline.symbols.push(draft);
  }

  assign(node: Syntax): void {
    const targets: Syntax[] = [];
    let value: Syntax | undefined = node;
    for (; value?.type.endsWith('assignment'); value = withoutParentheses(value.get('right'))) {
      targets.push(value.get('left') as Syntax);
    }
    const statement = node.parent as Syntax;
    const isType = lastName(node.get('type')) === 'TypeAlias' || isTypeExpression(value);
    const isInstance = value?.type === 'call' && /^[A-Z]/.test(lastName(value)) && !isType;
    const made = isInstance ? dottedName(value) : undefined;
    for (const target of targets) {
      // `RATES['eu'] = 0.2` is more code of `RATES`.
      const changed = target.type === 'subscript' ? dottedName(target) : '';
      if (this.types.has(changed)) this.define('variable', changed, statement);
      for (const { text: name } of listTargets(target)) {
        this.define(isType ? 'type' : 'variable', name, statement, made);
        if (isPlainName(value) && target.type === 'identifier')
          this.outline.aliases.push({ name, means: dottedName(value) });
      }
    }
  }

  define(kind: Definition['kind'], name: string, node: Syntax, base?: string): void {
    this.types.set(name, kind);
    this.outline.definitions.push({
      kind,
      name,
      span: this.lines.span(node.start, node.end),
      ...(isPublic(name) && { access: { exported: name, members: [] } }),
      ...(base && { bases: [base] }),
      nodes: [node],
    });
  }

  /** A class without behaviour that only describes values is a definition. */
  private kindOfType(node: Syntax): Definition['kind'] | undefined {
    const members = node.get('body')?.named.map((each) => each.get('definition') ?? each) ?? [];
    if (members.some((member) => member.type === 'function_definition' && !isStub(member))) return undefined;
    for (const base of listBases(node)) {
      const inherited = this.types.get(dottedName(base));
      if (/^(Int|Str)?(Enum|Flag)$/.test(lastName(base)) || inherited === 'enum') return 'enum';
      if (/^(TypedDict|Protocol)$/.test(lastName(base))) return 'type';
      if (inherited === 'type' && members.some((member) => member.named[0]?.get('type'))) return 'type';
    }
    return undefined;
  }
}

function findAccess({ ownName, kind, role, parent }: Draft): ExportPath | undefined {
  if (!parent) return isPublic(ownName) ? { exported: ownName, members: [] } : undefined;
  const visible = isPublic(ownName) || /^__\w+__$/.test(ownName);
  if (!visible || parent.kind !== 'class' || !parent.access) return undefined;
  const isMember = kind === 'class' || role === 'static';
  return { ...parent.access, members: [...parent.access.members, ...(isMember ? [ownName] : [])] };
}

function isPublic(name: string): boolean {
  return !name.startsWith('_');
}

function isTypeExpression(node: Syntax | undefined): boolean {
  if (node?.type === 'call') return typeMakers.test(lastName(node)) && isPlainName(node.get('function'));
  if (node?.type === 'subscript') return typeNames.test(lastName(node));
  if (node?.type !== 'binary_operator' || node.get('operator')?.type !== '|') return false;
  return node.named.some(
    (side) =>
      side.type === 'none' || isTypeExpression(side) || (isPlainName(side) && typeNames.test(side.text)),
  );
}

const isInLoop = (node: Syntax) => !!node.inside('for_statement', 'while_statement');

function runsAsScriptOnly(node: Syntax): boolean {
  const block = node.inside('block');
  if (!block) return false;
  const condition = block.field === 'consequence' ? (block.parent?.get('condition')?.text ?? '') : '';
  return ['__name__', '==', '__main__'].every((part) => condition.includes(part)) || runsAsScriptOnly(block);
}

/** The parameters of the constructor that is made from a class's fields; nothing for an ordinary class. */
function readFields(node: Syntax, inherited: Parameter[] = []): Parameter[] | undefined {
  const decorator = listDecorators(node).find((each) =>
    /^(dataclass|define|frozen|mutable)$/.test(lastName(each)),
  );
  const bases = listBases(node).map(lastName);
  const isModel = extendsModel(node);
  if (!decorator && !isModel && !bases.includes('NamedTuple')) return undefined;
  let keywordOnly = isModel || keywordArgument(decorator?.named[0], 'kw_only')?.type === 'true';
  const fields = new Map(inherited.map((field) => [field.name, field]));
  for (const statement of node.get('body')?.named ?? []) {
    const [assignment] = statement.named;
    const [name, type, value] = ['left', 'type', 'right'].map((field) => assignment?.get(field));
    if (assignment?.type !== 'assignment' || !name || !type || lastName(type) === 'ClassVar') continue;
    const options = value?.type === 'call' && /^[fF]ield$/.test(lastName(value)) ? value : undefined;
    keywordOnly ||= lastName(type) === 'KW_ONLY';
    if (lastName(type) === 'KW_ONLY' || keywordArgument(options, 'init')?.type === 'false') continue;
    const fallback = options ? readDefault(options) : value?.code();
    const needsKeyword = keywordOnly || keywordArgument(options, 'kw_only')?.type === 'true';
    fields.set(name.text, {
      name: name.text,
      kind: needsKeyword ? 'keyword-only' : 'positional',
      type: annotation(type),
      ...(fallback && { default: fallback }),
      optional: fallback !== undefined,
    });
  }
  const all = [...fields.values()];
  return [
    ...all.filter(({ kind }) => kind === 'positional'),
    ...all.filter(({ kind }) => kind !== 'positional'),
  ];
}

/** A Pydantic model's subclasses are models too, without saying so. */
function extendsModel(node: Syntax): boolean {
  const bases = listBases(node).map(lastName);
  if (bases.includes('BaseModel')) return true;
  const earlier = node.parent?.children.findLast(
    (each) => each.start < node.start && bases.includes(each.get('name')?.text ?? ''),
  );
  return earlier !== undefined && extendsModel(earlier);
}

function readDefault(options: Syntax): string | undefined {
  const factory = keywordArgument(options, 'default_factory') ?? keywordArgument(options, 'factory');
  if (factory) return factory.type === 'lambda' ? factory.get('body')?.code() : `${factory.code()}()`;
  const first = options.get('arguments')?.named[0];
  const value =
    keywordArgument(options, 'default') ?? (first?.type === 'keyword_argument' ? undefined : first);
  return value?.type === 'ellipsis' ? undefined : value?.code();
}
