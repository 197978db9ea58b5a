// The oracle for a result that is not of the declared type.

import type { Suspicion } from '../contracts/generator.js';
import type { Shape, Value, Values } from '../contracts/values.js';
import { listValues } from '../generate/inputs/input.js';
import { joinCode } from '../generate/inputs/reached.js';
import { fits } from '../generate/inputs/shapes/merge.js';
import { openTypeScope } from '../generate/inputs/shapes/scope.js';
import { classifyEdge, isMild, isTyped, joinDocs, restricts } from './domain.js';
import type { Oracle, TriedInputs } from './oracle.js';

/** As a worker names them. */
const plainTypes = ['int', 'float', 'number', 'str', 'string', 'bool', 'boolean', 'null'];

export const resultTypeOracle: Oracle = { inspect: findWrongType };

/** A result of another kind than the declared one. */
function findWrongType({ subject: { context, plan }, trials, plain }: TriedInputs): Suspicion | undefined {
  const { values, target } = context;
  const { symbol } = plan.subject;
  const declared = symbol.returns?.replace(/^Promise<(.*)>$/, '$1');
  if (!declared || symbol.kind === 'class' || symbol.generator || plain.after) return undefined;
  const read = (type: string) => values.readType(type, openTypeScope(context, symbol));
  // A union is read without the options that cannot be built, and the result may be of one of those.
  const names = declared.replace(/(['"]).*?\1/g, '').match(/[a-z_][\w.]*/gi) ?? [];
  if (names.some((name) => read(name).kind === 'opaque') || values.isNothing(declared) || declared === 'void')
    return undefined;
  const shape = read(declared);
  const inSignature = symbol.signature.includes(declared);
  // A compiler that let `return null` pass was told not to mind it, and doc comments seldom mention it.
  const mindsNothing = inSignature && !values.checksTypes(target.placement);
  const meansNothing = /\breturn( (null|undefined|None))?;?$/m.test(joinCode(context, [symbol]));
  const docs = joinDocs(plan);

  const returned = trials.filter(
    ({ input, result }) => result.outcome.status === 'returned' && isTyped(input),
  );
  const wrong = returned.flatMap((trial) => {
    const { outcome, observation } = trial.result;
    const isWhole = observation?.expression.replace(/^await /, '') === trial.call.expression;
    if (outcome.status !== 'returned' || !isWhole || observation.expected.kind === 'raises') return [];
    const literal = observation.expected.value;
    const value = readPlainValue(values, literal, outcome.type);
    if (!value || admits(shape, value)) return [];
    const isExcused =
      value.kind === 'nothing' &&
      (/\b(none|null|undefined|nothing)\b/i.test(docs) || ((meansNothing || plan.owner) && !mindsNothing));
    return isExcused ? [] : [{ trial, outcome, value, expression: observation.expression }];
  });
  const always = wrong.length === returned.length;
  const mild = wrong.find(({ trial }) => isMild(trial.input) || trial.input === plain);
  const found =
    mild ??
    (inSignature ? wrong.find(({ trial }) => !listValues(trial.input).some(classifyEdge)) : undefined);
  if (!found || (restricts(docs) && !always)) return undefined;
  const { trial, outcome, value, expression } = found;
  const no = values.write({ kind: 'boolean', value: false });
  return {
    kind: 'type',
    firm: inSignature && mild !== undefined && (value.kind !== 'nothing' || mindsNothing || always),
    call: trial.call,
    outcome,
    check: {
      ...trial.call,
      expression: values.writeTypeTest(expression, outcome.type),
      expected: { kind: 'equals', value: no },
    },
    objection: `but it is declared to return ${declared.slice(0, 60)}`,
  };
}

function readPlainValue(values: Values, literal: string, type: string): Value | undefined {
  if (values.isNothing(literal)) return { kind: 'nothing' };
  return plainTypes.includes(type) ? values.readValue(literal) : undefined;
}

/** For a plain value. It errs towards yes: a flag is a number, and a text is a sequence. */
function admits(shape: Shape, value: Value): boolean {
  switch (shape.kind) {
    case 'union':
      return shape.options.some((option) => admits(option, value));
    case 'number':
      return (
        value.kind === 'boolean' ||
        (value.kind === 'number' && (shape.form !== 'integer' || Number.isInteger(value.value)))
      );
    case 'string':
    case 'boolean':
      return value.kind === shape.kind;
    case 'choice':
      return (
        fits(shape, value) ||
        shape.values.some(
          (one) => one.kind === 'source' && (value.kind !== 'nothing' || one.text === 'undefined'),
        ) ||
        (value.kind === 'nothing' && shape.values.some(({ kind }) => kind === 'nothing'))
      );
    case 'list':
    case 'tuple':
      return value.kind === 'string';
    case 'map':
    case 'record':
    case 'instance':
      return value.kind !== 'nothing';
    default:
      return true;
  }
}
