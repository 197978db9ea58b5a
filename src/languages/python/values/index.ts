import type { Values } from '../../contract/values.js';
import { readClues } from './clues.js';
import { effectOf } from './effects.js';
import { readCalls, readValue } from './literals.js';
import { readType } from './types.js';
import { moduleOf, write, writeBinding, writeCall } from './write.js';

export const values: Values = {
  readType,
  readValue,
  readCalls,
  readClues,
  effectOf,
  write,
  writeCall,
  writeBinding,
  writeStatement: (expression, symbol) => (symbol.async ? `await ${expression}` : expression),
  moduleOf,
  checksTypes: () => false,
  visibleFields: (method) =>
    method.uses
      .flatMap(({ path, call }) => (path[0] === 'self' && (!call || path.length > 2) ? path.slice(1, 2) : []))
      .filter((field) => !field.startsWith('_')),
  // The worker leaves out the fields that start with an underscore.
  showsPrivateState: () => false,
  isNothing: (literal) => literal === 'None',
  isNonsense: (literal, code) =>
    / at 0x[\da-f]|<function |<class |NotImplemented/i.test(literal) ||
    (/\b(nan|inf)\b/.test(literal) && !/nan|inf\b/i.test(code)),
};
