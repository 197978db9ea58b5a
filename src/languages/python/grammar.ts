import { type Grammar, loadGrammar } from '../tree-sitter.js';

export const grammar: Grammar = await loadGrammar('python');
