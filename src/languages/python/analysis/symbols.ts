// Makes a symbol of a function or a class.
import type { CodeSymbol, Parameter } from '../../../contracts/code-model.js';
import type { Lines } from '../../../graph/lines.js';
import type { SymbolDraft } from '../../common/model/outline.js';
import { oneLine } from '../../common/model/text.js';
import type { Syntax } from '../../syntax.js';
import {
  dottedName,
  findOwner,
  hasOwnBody,
  lastName,
  listBases,
  listDecorators,
  listTargets,
  qualifiedName,
} from './expressions.js';
import { bareString, readDocstring } from './literals.js';

const rolesByDecorator = new Map<string, CodeSymbol['role'] | 'deleter'>([
  ['staticmethod', 'static'],
  ['classmethod', 'static'],
  ['property', 'getter'],
  ['cached_property', 'getter'],
  ['abstractproperty', 'getter'],
  ['getter', 'getter'],
  ['setter', 'setter'],
  ['deleter', 'deleter'],
]);

/** What runs when an instance is made. */
const constructorName = /^__(init|new|(attrs_)?post_init)__$/;

const kindsByStars: Record<number, Parameter['kind']> = { 1: 'rest', 2: 'keyword-rest' };

/** All that a function or class says of itself. */
export function describe(node: Syntax, lines: Lines): SymbolDraft<Syntax> {
  const whole = withDecorators(node);
  const body = node.get('body') as Syntax;
  const isClass = node.type === 'class_definition';
  const role = findRole(node);
  const docs = readDocstring(body, lines);
  const classDocs =
    role === 'constructor' ? readDocstring(findOwner(node)?.get('body') as Syntax, lines).docs : '';
  const documented = typesInDocs(`${classDocs}\n${docs.docs}`);
  const returns = annotation(node.get('return_type')) ?? documented.get('return');
  const bases = listBases(node).map(dottedName);
  const functionKind = role ? 'method' : 'function';
  return {
    kind: isClass ? 'class' : functionKind,
    name: qualifiedName(node),
    ownName: node.get('name')?.text ?? '',
    ...(role && { role: role === 'deleter' ? 'instance' : role }),
    ...(bases.length > 0 && { bases }),
    signature: oneLine(node.code(node.children.findLast(({ type }) => type === ':')?.start)),
    parameters: readParameters(node, documented),
    ...(returns && !isClass && { returns }),
    async: node.has('async'),
    generator: !isClass && yields(body),
    ...docs,
    span: lines.span(whole.start, whole.end),
    body: lines.span(body.children[0]?.start ?? body.start, body.end),
    stub: isStub(node),
    ...(role && isAbstract(node) && { abstract: true }),
    nodes: [whole],
  };
}

export function withDecorators(node: Syntax): Syntax {
  return node.parent?.type === 'decorated_definition' ? node.parent : node;
}

export function findRole(node: Syntax): CodeSymbol['role'] | 'deleter' {
  if (node.type !== 'function_definition' || findOwner(node)?.type !== 'class_definition') return undefined;
  if (constructorName.test(node.get('name')?.text ?? '')) return 'constructor';
  const roles = listDecorators(node).map((each) => rolesByDecorator.get(lastName(each)));
  return roles.find(Boolean) ?? 'instance';
}

/** A method's `self` or `cls`, whatever it is called. */
export function findReceiver(node: Syntax): Syntax | undefined {
  if (!findRole(node) || listDecorators(node).some((each) => lastName(each) === 'staticmethod'))
    return undefined;
  const first = node.get('parameters')?.named[0];
  return first?.text.startsWith('*') ? undefined : first;
}

export function nameOfParameter(parameter: Syntax): string | undefined {
  return listTargets(parameter.get('name') ?? parameter.named[0] ?? parameter)[0]?.text;
}

export function annotation(type: Syntax | undefined): string | undefined {
  return type && oneLine(type.code());
}

export function isStub(node: Syntax): boolean {
  return (node.get('body')?.named ?? []).every((statement) => {
    const [first] = statement.named;
    if (statement.type === 'raise_statement') return /^NotImplemented(Error)?$/.test(lastName(first));
    const isEllipsis = statement.type === 'expression_statement' && first?.type === 'ellipsis';
    return statement.type === 'pass_statement' || isEllipsis || bareString(statement);
  });
}

function isAbstract(node: Syntax): boolean {
  return listDecorators(node).some((each) => /^abstract(\w*method|property)$/.test(lastName(each)));
}

function readParameters(node: Syntax, documented: Map<string, string>): Parameter[] {
  const parameters: Parameter[] = [];
  const receiver = findReceiver(node);
  let afterStar = false;
  for (const parameter of node.get('parameters')?.named ?? []) {
    const stars = /^\**/.exec(parameter.text)?.[0].length ?? 0;
    const name = nameOfParameter(parameter);
    const kind = kindsByStars[stars] ?? (afterStar ? 'keyword-only' : 'positional');
    afterStar ||= stars > 0;
    if (!name || parameter === receiver) continue;
    const type = annotation(parameter.get('type')) ?? documented.get(name);
    const value = parameter.get('value')?.code();
    parameters.push({
      name,
      kind,
      ...(type && { type }),
      ...(value && { default: value }),
      optional: stars > 0 || !!value,
    });
  }
  return parameters;
}

function yields(node: Syntax): boolean {
  if (hasOwnBody(node)) return false;
  return node.type === 'yield' || node.children.some(yields);
}

/** The types that a Sphinx, Google or NumPy docstring gives, by parameter. The result's is under `return`. */
function typesInDocs(docs: string): Map<string, string> {
  const types = new Map<string, string>();
  const lines = docs.split('\n').map((line) => line.trim().slice(0, 300));
  let section = '';
  for (const [index, line] of lines.entries()) {
    if (/^-{3,}$/.test(lines[index + 1] ?? '')) section = `numpy ${line}`;
    else if (/^[A-Z][A-Za-z ]*:$/.test(line)) section = `google ${line}`;
    const [name, type] = readTypeEntry(line, section, lines[index - 1] ?? '') ?? [];
    const plain = type
      ?.replace(/, ?(optional|default).*/, '')
      .replaceAll('`', '')
      .trim();
    if (name && plain) types.set(name, plain);
  }
  return types;
}

function readTypeEntry(line: string, section: string, above: string): (string | undefined)[] | undefined {
  if (line.startsWith(':rtype:')) return ['return', line.slice(':rtype:'.length)];
  if (line.startsWith(':type ')) return /^:type (\w+):(.*)/.exec(line)?.slice(1);
  if (line.startsWith(':param ')) return /^:param ([^:]+) (\w+):/.exec(line)?.slice(1).reverse();
  if (/^google (Args|Arguments|Parameters|Keyword Args)/.test(section))
    return /^\*{0,2}(\w+) \(([^:]+)\):/.exec(line)?.slice(1);
  if (section === 'numpy Parameters') return /^\*{0,2}(\w+) : (.+)/.exec(line)?.slice(1);
  if (section === 'numpy Returns' && above.startsWith('---')) return ['return', line.split(' : ').at(-1)];
  if (section === 'google Returns:' && above === 'Returns:')
    return ['return', /^([\w.]+(?:\[[^:]*\])?):/.exec(line)?.[1]];
  return undefined;
}
