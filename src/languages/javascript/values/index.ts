import type { Values } from '../../../contracts/values.js';
import { readClues } from './clues.js';
import { effectOf } from './effects.js';
import { faultsOf } from './faults.js';
import { readCalls, readValue } from './literals.js';
import { scaffolds } from './scaffolds.js';
import { readType } from './types.js';
import { moduleOf, write, writeCall, writeName, writeStatement } from './write.js';

export const values: Values = {
  readType,
  readValue,
  readCalls,
  readClues,
  effectOf,
  faultsOf,
  ambient: /^(process\.(env|argv)|globalThis|global|window)\b|^[A-Z]\w+\.prototype\./,
  typeGuard: /\b(typeof|instanceof|null|undefined|void 0|arguments|catch|is[A-Z]\w*)\b|^!?[\w$]+$/,
  specialNumbers: (code) => [
    ...(/\b(isFinite|Infinity|\w+_INFINITY)\b/.test(code) ? [Number.POSITIVE_INFINITY] : []),
    ...(/\b(isNaN|NaN)\b/.test(code) ? [Number.NaN] : []),
  ],
  ...scaffolds,
  write,
  writeCall,
  writeName,
  writeBinding: (name, expression) => `const ${name} = ${expression};`,
  writeStatement,
  moduleOf,
  checksTypes: (placement) => /^\.[cm]?tsx?$/.test(placement.dialect.extension),
  visibleFields(method, classText) {
    const hidden = privateNames(classText);
    return method.uses
      .flatMap(({ path, call }) => (path[0] === 'this' && (!call || path.length > 2) ? path.slice(1, 2) : []))
      .filter((field) => /^[a-z]/i.test(field) && !hidden.has(field));
  },
  showsPrivateState(literal, code) {
    const hidden = privateNames(code);
    return [...literal.matchAll(/[{,] ([\w$]+):/g)].some(([, field]) => hidden.has(field));
  },
  isNothing: (literal) => literal === 'undefined',
  isNonsense(literal, code) {
    if (literal === 'undefined') return false;
    if (/undefined|\[object \w|Invalid Date/.test(literal)) return true;
    const unasked = (word: string) =>
      literal.includes(word) && !new RegExp(`return [^;\\n]{0,80}(?<![a-z])${word}\\b`, 'i').test(code);
    return literal === '-0' || unasked('NaN') || unasked('Infinity');
  },
};

function privateNames(code: string): Set<string | undefined> {
  return new Set(
    Array.from(code.matchAll(/\b(?:private|protected) (?:readonly )?([\w$]+)/g), (match) => match[1]),
  );
}
