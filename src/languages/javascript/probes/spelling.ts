// How instrumented JavaScript loads the runtime, and calls it.
import { readFileSync } from 'node:fs';
import type { Conditions } from '../../../contracts/probes.js';
import { shipped } from '../../../project/shipped.js';
import type { DynamicSpelling } from '../../common/probes/dynamic-prober.js';
import { arithmetic, negations } from '../../common/probes/operators.js';

/** How instrumented code names the runtime. */
export const ghost = '__ghost()';

export const spelling: DynamicSpelling = {
  runtime: ghost,
  words: { true: 'true', false: 'false', nothing: 'undefined', or: '||', emptyStatement: ';' },
  negations: { ...negations, '===': '!==', '!==': '===' },
  arithmetic: { ...arithmetic, '**': '*', '>>>': '<<' },
  assignedValue: ['', ''],
  isOn: (mutant) => `${ghost}.mutant === ${mutant}`,
  when: (condition, value) => `${condition} ? ${value} : `,
  nameOperator: (operator) => `${ghost}.operators['${operator}']`,
};

let loader: string | undefined;

/** Declarations are hoisted, so a function that a circular import calls early still finds the runtime. */
export function runtimeDeclarations(): string {
  const accessor = `function __ghost() { return __ghostRuntime || (__ghostRuntime = ${load('')}); }`;
  return `\n;var __ghostRuntime; ${accessor} ${ghost};\n`;
}

export function enter(conditions: Conditions): string {
  return `void ${load(`.enter(${JSON.stringify(conditions)})`)};`;
}

export function leave(): string {
  return `await ${load('.leave()')}`;
}

/** As a string, the code is out of reach of the file's own names, its transforms and its type check. */
function load(then: string): string {
  loader ??= readFileSync(shipped('runners/node/probes/runtime/load.cjs'), 'utf8')
    .split('\n')
    .map((line) => line.trim())
    .filter((line) => !line.startsWith('//'))
    .join(' ');
  const path = JSON.stringify(shipped('runners/node/probes/runtime/probes.cjs'));
  return `(() => {}).constructor(${JSON.stringify(`${loader} return loadProbes(${path})${then};`)})()`;
}
