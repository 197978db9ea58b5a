// Python's part in the built-in generator.
import type { Values } from '../../../contracts/values.js';
import { readCalls, readValue } from './literals.js';
import { semantics } from './semantics.js';
import { readType } from './types.js';
import { readUsages } from './usages.js';
import { writer } from './write.js';

export const values: Values = { readType, readValue, readCalls, readUsages, ...writer, ...semantics };
