// Decides the shape of each parameter of a symbol.
import type { CodeSymbol } from '../../../contracts/code-model.js';
import type { Shape, Slot, Value, WrittenCall } from '../../../contracts/values.js';
import * as shapes from '../../../languages/common/values/shapes.js';
import type { InputContext } from '../context.js';
import { findGravestEffect } from '../effects.js';
import type { ValueRow } from '../rows.js';
import { inferShape } from './infer.js';
import { combine, refine, valueShape } from './merge.js';
import { inferPathShape } from './paths.js';
import { type DeclarationStack, openTypeScope } from './scope.js';
import { settleUndescribed } from './unused.js';
import { readUsageTrees } from './usages.js';

const mostBorrowed = 12;
const longestBorrowed = 1500;

/** The declared type comes first. What it leaves open comes from written calls, the default, the body and the name. */
export function readSlots(context: InputContext, symbol: CodeSymbol, stack: DeclarationStack = []): Slot[] {
  const { values } = context;
  const scope = openTypeScope(context, symbol, stack);
  const trees = readUsageTrees(context, symbol);
  const borrowed = listBorrowedRows(context.borrowed, symbol);
  const sure = listRows(context.written, symbol);
  // Many classes have a method of one name, so for a method the calls elsewhere only fill gaps.
  if (symbol.kind !== 'method') sure.push(...borrowed);
  return symbol.parameters.map((parameter, position) => {
    const { name, kind, type } = parameter;
    const optional = parameter.optional || kind === 'rest' || kind === 'keyword-rest';
    const inferred = inferShape(trees.get(name), name, { context, symbol, stack });
    if (kind === 'keyword-rest')
      return { name, kind, optional, shape: inferred.kind === 'record' ? inferred : shapes.opaque(name) };

    const seen = sure.map((row) => row[position]);
    if (parameter.default !== undefined) seen.push(values.readValue(parameter.default));
    const usual = widen(refine(combineValues(seen), inferred), inferred);
    const guessed = refine(usual, combineValues(borrowed.map((row) => row[position])));

    const declared = type ? values.readType(type, scope) : shapes.unknown;
    let shape = declared;
    // A doc comment may call a type anything.
    if (shape.kind === 'opaque' && !symbol.signature.includes(type ?? '')) shape = shapes.unknown;
    // Some languages declare the list of the remaining arguments, and others each of them.
    if (kind === 'rest' && shape.kind !== 'list' && shape.kind !== 'tuple') shape = shapes.list(shape);
    shape = refine(shape, guessed);
    // In code that uses the file system, what is named like a path is one.
    const path = inferPathShape(name);
    if (path && findGravestEffect(context, symbol) === 'files') shape = refine(shape, path);
    return settleUndescribed(context, symbol, {
      name,
      kind,
      optional,
      declared: isDefinite(declared),
      shape,
    });
  });
}

/** The arguments of the calls that people wrote. The examples come first. */
export function listWrittenRows(
  { written, borrowed }: Pick<InputContext, 'written' | 'borrowed'>,
  symbol: CodeSymbol,
): ValueRow[] {
  return [...listRows(written, symbol), ...listBorrowedRows(borrowed, symbol)];
}

function listBorrowedRows(calls: WrittenCall[], symbol: CodeSymbol): ValueRow[] {
  const byText = new Map(listRows(calls, symbol).map((row) => [JSON.stringify(row), row]));
  const short = [...byText].filter(([text]) => text.length <= longestBorrowed);
  return short.slice(0, mostBorrowed).map(([, row]) => row);
}

function listRows(calls: WrittenCall[], { ownName, parameters }: CodeSymbol): ValueRow[] {
  return calls
    .filter(({ name }) => name === ownName)
    .map((call) => {
      const positional = call.arguments.filter(({ name }) => !name).map(({ value }) => value);
      return parameters.map(({ name, kind }, position): Value | undefined => {
        if (kind === 'rest')
          return { kind: 'list', form: 'list', items: positional.slice(position).filter((item) => !!item) };
        const named = call.arguments.find((argument) => argument.name === name);
        if (named) return named.value;
        return kind === 'positional' ? positional[position] : undefined;
      });
    });
}

function combineValues(values: (Value | undefined)[]): Shape {
  const given = values.filter((value) => value !== undefined).filter(({ kind }) => kind !== 'nothing');
  return combine(given.map(valueShape));
}

const families: Partial<Record<Shape['kind'], string>> = { map: 'record', tuple: 'list' };

/** The examples show what is usual, and the code may check for other kinds besides. */
function widen(shape: Shape, inferred: Shape): Shape {
  if (inferred.kind !== 'union') return shape;
  const family = ({ kind }: Shape) => families[kind] ?? kind;
  const known = shapes.listOptions(shape);
  const others = inferred.options.filter((option) => !known.some((one) => family(one) === family(option)));
  return shapes.union([...known, ...others]);
}

function isDefinite(shape: Shape): boolean {
  if (shape.kind === 'union') return shape.options.every(isDefinite);
  if (shape.kind === 'list') return isDefinite(shape.item);
  if (shape.kind === 'tuple') return shape.items.every(isDefinite);
  if (shape.kind === 'map') return isDefinite(shape.value);
  return shape.kind !== 'unknown' && shape.kind !== 'opaque';
}
