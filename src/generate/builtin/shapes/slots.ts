import type { CodeSymbol, Parameter } from '../../../contracts/code-model.js';
import type { Shape, Slot, Value, WrittenCall } from '../../../contracts/values.js';
import { wordsOf } from '../../../graph/words.js';
import { file, folder, listOf, opaque, unionOf, unknown } from '../../../languages/common/values/shapes.js';
import type { Context } from '../context.js';
import { effectOf } from '../effects.js';
import { evidenceOf } from './evidence.js';
import { infer } from './infer.js';
import { combine, refine, shapeOfValue } from './merge.js';
import { scopeOf, type Trail } from './scope.js';

const mostBorrowed = 12;
const longestBorrowed = 1500;

/** The declared type comes first. What it leaves open comes from written calls, the default, the body and the name. */
export function slotsOf(context: Context, symbol: CodeSymbol, trail: Trail = []): Slot[] {
  const scope = scopeOf(context, symbol, trail);
  const evidence = evidenceOf(context, symbol);
  // Many classes have a method of one name, so for a method the calls elsewhere only fill gaps.
  const sure = symbol.kind === 'method' ? rowsOf(context.written, symbol) : writtenArguments(context, symbol);
  const borrowed = borrowedRows(context, symbol);
  return symbol.parameters.map((parameter, position) => {
    const { name, kind, type } = parameter;
    const optional = parameter.optional || kind === 'rest' || kind === 'keyword-rest';
    const inferred = infer(evidence.get(name), name, { context, symbol, trail });
    if (kind === 'keyword-rest')
      return { name, kind, optional, shape: inferred.kind === 'record' ? inferred : opaque(name) };
    const fallback =
      parameter.default === undefined ? undefined : context.values.readValue(parameter.default);
    const seen = shapeOfAll([...sure.map((row) => row[position]), fallback]);
    const declared = type ? context.values.readType(type, scope) : unknown;
    const guessed = refine(
      widened(refine(seen, inferred), inferred),
      shapeOfAll(borrowed.map((row) => row[position])),
    );
    // A doc comment may call a type anything.
    const isVague = declared.kind === 'opaque' && !symbol.signature.includes(type ?? '');
    const shape = refine(asSpread(isVague ? unknown : declared, parameter), guessed);
    return {
      name,
      kind,
      optional,
      declared: isDefinite(declared),
      shape: asPath(context, symbol, name, shape),
    };
  });
}

/** One row a call, in the order of the parameters. The examples come first. */
export function writtenArguments(context: Context, symbol: CodeSymbol): (Value | undefined)[][] {
  return [...rowsOf(context.written, symbol), ...borrowedRows(context, symbol)];
}

function borrowedRows(context: Context, symbol: CodeSymbol): (Value | undefined)[][] {
  const rows = new Map(rowsOf(context.borrowed, symbol).map((row) => [JSON.stringify(row), row]));
  return [...rows]
    .flatMap(([text, row]) => (text.length <= longestBorrowed ? [row] : []))
    .slice(0, mostBorrowed);
}

function rowsOf(calls: WrittenCall[], symbol: CodeSymbol): (Value | undefined)[][] {
  return calls
    .filter(({ name }) => name === symbol.ownName)
    .map((call) => {
      const positional = call.arguments.filter(({ name }) => !name).map(({ value }) => value);
      return symbol.parameters.map(({ name, kind }, position): Value | undefined => {
        if (kind === 'rest')
          return {
            kind: 'list',
            form: 'list',
            items: positional.slice(position).flatMap((item) => item ?? []),
          };
        const named = call.arguments.find((argument) => argument.name === name);
        return named ? named.value : kind === 'positional' ? positional[position] : undefined;
      });
    });
}

function shapeOfAll(values: (Value | undefined)[]): Shape {
  return combine(values.flatMap((value) => (value && value.kind !== 'nothing' ? [shapeOfValue(value)] : [])));
}

/** The examples show what is usual, and the code may check for other kinds besides. */
function widened(shape: Shape, inferred: Shape): Shape {
  const optionsOf = (one: Shape) => (one.kind === 'union' ? one.options : [one]);
  const family = ({ kind }: Shape) => (kind === 'map' ? 'record' : kind === 'tuple' ? 'list' : kind);
  const known = optionsOf(shape);
  const isNew = (option: Shape) => !known.some((one) => family(one) === family(option));
  return inferred.kind === 'union' ? unionOf([...known, ...inferred.options.filter(isNew)]) : shape;
}

function isDefinite(shape: Shape): boolean {
  if (shape.kind === 'union') return shape.options.every(isDefinite);
  if (shape.kind === 'list') return isDefinite(shape.item);
  if (shape.kind === 'tuple') return shape.items.every(isDefinite);
  return shape.kind === 'map' ? isDefinite(shape.value) : shape.kind !== 'unknown' && shape.kind !== 'opaque';
}

/** Some languages declare the list of the remaining arguments, and others each of them. */
function asSpread(shape: Shape, { kind }: Parameter): Shape {
  return kind === 'rest' && shape.kind !== 'list' && shape.kind !== 'tuple' ? listOf(shape) : shape;
}

/** In code that uses the file system, what is named like a path is one. */
function asPath(context: Context, symbol: CodeSymbol, name: string, shape: Shape): Shape {
  const words = wordsOf(name).join(' ');
  const isFolder = /\b(dir|directory|folder|dirname)( path| name)?$/.test(words);
  const isPath = isFolder || /\b(file|path|filename|filepath|file name|src|dest|dst)$/.test(words);
  return isPath && effectOf(context, symbol) === 'files' ? refine(shape, isFolder ? folder : file) : shape;
}
