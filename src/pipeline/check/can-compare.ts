// Whether Ghost can run two versions of a file against each other.

import type { CodeIndex } from '../../analyse/code-index.js';
import { hasBuiltinGenerator } from '../../contracts/language.js';
import { findLanguage } from '../../languages/registry.js';

export function canCompare(index: CodeIndex, file: string): boolean {
  return hasBuiltinGenerator(findLanguage(file)) && index.scope.generates(file) && !index.problem(file);
}
