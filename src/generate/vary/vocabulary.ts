// The values that a varied call may be given: those of the edit, and those that the person's tests use.
import type { CodeSymbol } from '../../contracts/code-model.js';
import type { Literal, Option, ScriptSyntax } from '../../contracts/test-scripts.js';
import type { Shape, Value } from '../../contracts/values.js';
import type { InstrumentedSource } from '../../gate/instrumented-source.js';
import { listTransitiveUses } from '../../graph/callees.js';
import { listOptions } from '../../languages/common/values/shapes.js';
import { groupBy } from '../../project/collections.js';
import type { Edit } from '../inputs/edit.js';
import { mayBeInput } from '../inputs/pool.js';
import { readSlots } from '../inputs/shapes/slots.js';
import { openInputContext } from '../inputs/subject.js';

export interface Vocabulary {
  /** The texts on the edited lines. */
  words: string[];
  /** Those elsewhere in the edited code. */
  nearby: string[];
  /** Texts that match the edited regular expressions. It grows as calls show more of those. */
  samples: string[];
  numbers: number[];
  /** The texts that the tests write soon after they name the code, in their order, so that a row stays together. */
  written: string[];
  /** By what is given them. */
  options: Map<string, KnownOptions>;
  /** Each the texts that one type allows, as `'asc' | 'desc'` does. */
  choices: string[][];
  /** The most digits of a number in the tests. */
  digits: number;
  hasNegatives: boolean;
}

/** By name or position. */
export type KnownOptions = Map<string | number, KnownOption>;

interface KnownOption {
  /** As source text. */
  values: string[];
  /** Some call does without it. */
  isOptional: boolean;
  /** The edited lines name it. */
  isEdited: boolean;
}

interface ReadFile {
  text: string;
  literals: Literal[];
}

/** How far after a symbol's name its cases are looked for, in characters. */
const tableLength = 2500;
const most = { written: 400, values: 24 };
/** `'asc' | 'desc'`, or what `Literal["asc", "desc"]` holds. */
const closedTexts = /(?:(['"])[^'"\n]{0,40}\1\s*\|\s*)+(['"])[^'"\n]{0,40}\2|\bLiteral\[[^\]]{0,400}\]/g;
/** Source text that needs no variable of its test. */
const selfContained = /^([-\d'"[{(].{0,100}|[Tt]rue|[Ff]alse|None|null|undefined|NaN|Infinity)$/;
/** A type that allows every value. */
const anyType = /^(any|unknown|(\w+\.)?Any)$/;

/** `symbols` are those that were edited, and `called` the names under which tests may call them. */
export async function gatherVocabulary(
  target: InstrumentedSource,
  syntax: ScriptSyntax,
  given: { edit: Edit; symbols: CodeSymbol[]; called: string[]; testFiles: string[] },
): Promise<Vocabulary> {
  const { edit, symbols, called, testFiles } = given;
  const texts = testFiles.map((file) => target.index.text(file) ?? '');
  const files = texts.map((text) => ({ text, literals: syntax.listLiterals(text) }));
  const numbers = files.flatMap(listWrittenNumbers);
  const options = readOptions(files, edit);
  await addParameters(options, target, syntax, symbols, edit);
  const toWords = (constants: Edit['constants']) =>
    constants.filter((one) => typeof one === 'string').filter((text) => text !== '' && mayBeInput(text));
  return {
    words: toWords(edit.constants),
    nearby: toWords(edit.nearby),
    samples: [],
    numbers: [...edit.constants, ...edit.nearby].filter((one) => typeof one === 'number'),
    written: files.flatMap((file) => listTextsNear(file, called)).slice(0, most.written),
    options,
    choices: listChoices(target, symbols),
    digits: numbers.reduce((longest, number) => Math.max(longest, number.replace(/\D/g, '').length), 0),
    hasNegatives: numbers.some((number) => number.startsWith('-')),
  };
}

function listWrittenNumbers({ text, literals }: ReadFile): string[] {
  return literals.flatMap((literal) => {
    if (literal.kind === 'number') return text.slice(literal.start, literal.end);
    return literal.kind === 'text' && /^-?\d+$/.test(literal.value) ? literal.value : [];
  });
}

function listTextsNear({ text, literals }: ReadFile, names: string[]): string[] {
  const mentions = [...text.matchAll(/[\w$]+/g)].filter(([word]) => names.includes(word));
  // The first mention is mostly the import.
  const starts = mentions.slice(mentions.length > 1 ? 1 : 0).map(({ index }) => index);
  const isNear = ({ start }: Literal) => starts.some((from) => from < start && start < from + tableLength);
  return literals.flatMap((literal) => (literal.kind === 'text' && isNear(literal) ? literal.value : []));
}

/** Whether some call does without this item. Of the positional ones, only the last can go. */
export function canDrop(items: Option[], at: number, known: KnownOptions | undefined): boolean {
  const key = items[at]?.key;
  if (key === undefined || typeof items[at + 1]?.key === 'number') return false;
  return known?.get(key)?.isOptional ?? false;
}

function readOptions(files: ReadFile[], { names }: Edit): Vocabulary['options'] {
  const groups = files.flatMap(({ text, literals }) =>
    literals.filter((literal) => literal.kind === 'options').map((literal) => ({ ...literal, text })),
  );
  const options: Vocabulary['options'] = new Map();
  for (const [owner, calls] of groupBy(groups, (group) => group.owner)) {
    const given = calls.flatMap(({ items, text }) =>
      items.flatMap(({ key, value }) =>
        key === undefined ? [] : { key, value: text.slice(value.start, value.end) },
      ),
    );
    const known: KnownOptions = new Map();
    for (const [key, uses] of groupBy(given, (option) => option.key)) {
      const values = new Set(uses.map(({ value }) => value).filter((value) => selfContained.test(value)));
      const isOptional = uses.length < calls.length;
      known.set(key, {
        values: [...values].slice(0, most.values),
        isOptional,
        isEdited: names.includes(String(key)),
      });
    }
    options.set(owner, known);
  }
  return options;
}

/** The parameters of the edited symbols, with the values that their types allow and that tests tend to forget. */
async function addParameters(
  options: Vocabulary['options'],
  target: InstrumentedSource,
  syntax: ScriptSyntax,
  symbols: CodeSymbol[],
  { names }: Edit,
): Promise<void> {
  const classes = symbols.flatMap(
    ({ file, parent = '' }) => target.index.graph.symbol({ file, name: parent }) ?? [],
  );
  for (const symbol of [...new Set([...symbols, ...classes])].filter(({ access }) => access)) {
    const context = await openInputContext(target, symbol, []);
    const special = context.values.specialNumbers(names.join(' '));
    const known: KnownOptions = options.get(symbol.ownName) ?? new Map();
    options.set(symbol.ownName, known);
    for (const [position, { name, kind, shape, optional, declared }] of readSlots(
      context,
      symbol,
    ).entries()) {
      if (kind === 'rest' || kind === 'keyword-rest') continue;
      const allowed = declared ? listOptions(shape).flatMap(listEmptyValues) : [];
      if (anyType.test(symbol.parameters[position]?.type ?? '')) allowed.push(...listEachKind(special));
      const written = allowed.map((value) => context.values.write(value));
      const keys = [...(kind === 'positional' ? [position] : []), ...(syntax.namesArguments ? [name] : [])];
      for (const key of keys) {
        const values = [...new Set([...written, ...(known.get(key)?.values ?? [])])];
        known.set(key, { values, isOptional: optional, isEdited: names.includes(name) });
      }
    }
  }
}

/** A value of each kind, alone and in a list. */
function listEachKind(numbers: number[]): Value[] {
  const alone: Value[] = [
    { kind: 'nothing' },
    { kind: 'boolean', value: false },
    ...[0, -1, 1.5, ...numbers].map((value): Value => ({ kind: 'number', value })),
    ...['', 'a', '1'].map((value): Value => ({ kind: 'string', value })),
    { kind: 'list', form: 'list', items: [] },
    { kind: 'map', form: 'plain', entries: [] },
  ];
  return [...alone, ...alone.map((item): Value => ({ kind: 'list', form: 'list', items: [item] }))];
}

function listEmptyValues(shape: Shape): Value[] {
  switch (shape.kind) {
    case 'boolean':
      return [true, false].map((value) => ({ kind: 'boolean', value }));
    case 'number':
      return [0, 1].map((value) => ({ kind: 'number', value, form: shape.form }));
    case 'string':
      return [{ kind: 'string', value: '', bytes: shape.bytes }];
    case 'list':
      return [{ kind: 'list', form: shape.form, items: [] }];
    case 'map':
      return [{ kind: 'map', form: shape.form, entries: [] }];
    case 'choice':
      return shape.values.filter(({ kind }) => kind !== 'source');
    default:
      return [];
  }
}

function listChoices({ index, source }: InstrumentedSource, symbols: CodeSymbol[]): string[][] {
  const types = symbols.flatMap((symbol) => listTransitiveUses(index.graph, symbol, 100));
  const files = new Set([
    source.path,
    ...types.filter(({ kind }) => kind === 'type').map(({ file }) => file),
  ]);
  const unions = [...files].flatMap((file) => index.text(file)?.match(closedTexts) ?? []);
  return unions.map((union) => Array.from(union.matchAll(/(['"])(.*?)\1/g), (match) => match[2] ?? ''));
}
