import type { Values } from '../../../contracts/values.js';
import { readClues } from './clues.js';
import { effectOf } from './effects.js';
import { faultsOf } from './faults.js';
import { readCalls, readValue } from './literals.js';
import { scaffolds } from './scaffolds.js';
import { readType } from './types.js';
import { moduleOf, write, writeCall, writeName } from './write.js';

export const values: Values = {
  readType,
  readValue,
  readCalls,
  readClues,
  effectOf,
  faultsOf,
  ambient: /^(os\.environ|environ|sys\.(path|argv|modules|std\w+)|builtins)\b/,
  typeGuard: /\b(isinstance|type|callable|hasattr|None|except|is_\w+)\b/,
  specialNumbers: (code) => [
    ...(/\b(isfinite|isinf|OverflowError)\b/.test(code)
      ? [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY]
      : []),
    ...(/\b(isfinite|isnan)\b/.test(code) ? [Number.NaN] : []),
  ],
  ...scaffolds,
  write,
  writeCall,
  writeName,
  writeBinding: (name, expression) => `${name} = ${expression}`,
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
    / at 0x[\da-f]|<function |<class /i.test(literal) ||
    (literal.includes('NotImplemented') && !code.includes('return NotImplemented')) ||
    (/\b(nan|inf)\b/.test(literal) && !/nan|inf\b|finite/i.test(code)),
};
