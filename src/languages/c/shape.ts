import type { Shape } from '../common/shape.js';
import { loadGrammar } from '../tree-sitter.js';
import { family } from './family.js';

export const shape: Shape = {
  id: 'c',
  grammar: await loadGrammar('c'),
  ...family,
};
