import type { Values } from '../../contract/values.js';
import { readClues } from './clues.js';
import { effectOf } from './effects.js';
import { readCalls, readValue } from './literals.js';
import { readType } from './types.js';
import { moduleOf, write, writeBinding, writeCall, writeStatement } from './write.js';

export const values: Values = {
  readType,
  readValue,
  readCalls,
  readClues,
  effectOf,
  write,
  writeCall,
  writeBinding,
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
    const asked = (word: string) => literal === word && new RegExp(`return ${word}\\b`).test(code);
    return (
      /NaN|Infinity|(?<![\w.'"])-0(?![\w.])/.test(literal) && !['NaN', 'Infinity', '-Infinity'].some(asked)
    );
  },
};

function privateNames(code: string): Set<string | undefined> {
  return new Set(
    Array.from(code.matchAll(/\b(?:private|protected) (?:readonly )?([\w$]+)/g), (match) => match[1]),
  );
}
