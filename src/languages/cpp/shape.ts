import { family } from '../c/family.js';
import type { Shape } from '../common/shape.js';
import { loadGrammar } from '../tree-sitter.js';

export const shape: Shape = {
  id: 'cpp',
  grammar: await loadGrammar('cpp'),
  ...family,
};
