// The fields of data classes, named tuples and Pydantic models.
import type { Parameter } from '../../../contracts/code-model.js';
import type { Syntax } from '../../syntax.js';
import { basesOf, decoratorsOf, keywordArgument, lastName } from './expressions.js';
import { annotation } from './symbols.js';

/** The parameters of the constructor that is made from a class's fields; nothing for an ordinary class. */
export function fieldsOf(node: Syntax, inherited: Parameter[] = []): Parameter[] | undefined {
  const decorator = decoratorsOf(node).find((each) =>
    /^(dataclass|define|frozen|mutable)$/.test(lastName(each)),
  );
  const bases = basesOf(node).map(lastName);
  const isModel = bases.includes('BaseModel') || extendsModel(node);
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
    const fallback = options ? defaultIn(options) : value?.code();
    fields.set(name.text, {
      name: name.text,
      kind:
        keywordOnly || keywordArgument(options, 'kw_only')?.type === 'true' ? 'keyword-only' : 'positional',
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
  const bases = basesOf(node).map(lastName);
  const earlier = node.parent?.children.findLast(
    (each) => each.start < node.start && bases.includes(each.get('name')?.text ?? ''),
  );
  return (
    earlier !== undefined && (basesOf(earlier).map(lastName).includes('BaseModel') || extendsModel(earlier))
  );
}

function defaultIn(options: Syntax): string | undefined {
  const factory = keywordArgument(options, 'default_factory') ?? keywordArgument(options, 'factory');
  if (factory) return factory.type === 'lambda' ? factory.get('body')?.code() : `${factory.code()}()`;
  const first = options.get('arguments')?.named[0];
  const value =
    keywordArgument(options, 'default') ?? (first?.type === 'keyword_argument' ? undefined : first);
  return value?.type === 'ellipsis' ? undefined : value?.code();
}
