// How instrumented Python loads the runtime, and calls it.
import type { Conditions } from '../../../contracts/probes.js';
import { shipped } from '../../../project/shipped.js';
import type { DynamicSpelling } from '../../common/probes/dynamic-prober.js';
import { arithmetic, negations } from '../../common/probes/operators.js';

/** A built-in name, so that it shows in no module; a dunder, so that no class mangles it. */
export const ghost = '__ghost__';

export const spelling: DynamicSpelling = {
  runtime: ghost,
  words: { true: 'True', false: 'False', nothing: 'None', or: 'or', emptyStatement: 'pass' },
  negations: { ...negations, is: 'is not', 'is not': 'is', in: 'not in', 'not in': 'in' },
  arithmetic: { ...arithmetic, '//': '*', '%': '//' },
  // It may be a bare tuple.
  assignedValue: [' (', ')'],
  isOn: (mutant) => `${ghost}.mutant == ${mutant}`,
  when: (condition, value) => `${value} if ${condition} else `,
  nameOperator(operator, inPlace) {
    const name = functionNames[operator];
    if (!name) return `${ghost}.${operator === 'in' ? 'is_in' : 'is_not_in'}`;
    return `${ghost}.operator.${inPlace ? `i${name.replace(/_$/, '')}` : name}`;
  },
};

/** The functions of Python's `operator` module. Being built in, they add no frame to a traceback. */
const functionNames: Record<string, string> = {
  '<': 'lt',
  '<=': 'le',
  '>': 'gt',
  '>=': 'ge',
  '==': 'eq',
  '!=': 'ne',
  is: 'is_',
  'is not': 'is_not',
  '+': 'add',
  '-': 'sub',
  '*': 'mul',
  '/': 'truediv',
  '//': 'floordiv',
  '%': 'mod',
  '&': 'and_',
  '|': 'or_',
  '^': 'xor',
  '<<': 'lshift',
  '>>': 'rshift',
};

/** An expression for the runtime, which loads it if need be. */
export function loadRuntime(): string {
  return loadBuiltIn(ghost, 'runners/python/probes/boot.py');
}

/** An expression for a built-in name that the shipped `script` sets. */
export function loadBuiltIn(name: string, script: string): string {
  const path = JSON.stringify(shipped(script));
  const code = `__import__("importlib.machinery").machinery.SourceFileLoader("boot", ${path}).get_code("boot")`;
  const boot = `__import__("builtins").exec(${code}, {"__file__": ${path}, "__name__": "boot"})`;
  return `(__import__("builtins").__dict__.get("${name}") or ${boot} or ${name})`;
}

export function enter({ label, mutant, clockShiftMs, timeZone }: Conditions): string {
  const values = [label, mutant, clockShiftMs ?? 0, timeZone];
  return `${loadRuntime()}.enter(${values.map((value) => JSON.stringify(value) ?? 'None').join(', ')})`;
}

export function leave(): string {
  return `${loadRuntime()}.leave()`;
}
