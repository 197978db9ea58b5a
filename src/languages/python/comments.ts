// Finds comments and docstrings.
import type { FindComments } from '../../contracts/language.js';
import { grammar } from './grammar.js';
import { findBuriedComments } from './tokens.js';

export const findComments: FindComments = (_path, text) =>
  grammar.withTree(text, (root) =>
    root
      .descendantsOfType(['comment', 'string'])
      .filter(
        ({ type, parent }) =>
          type === 'comment' || (parent?.type === 'expression_statement' && parent.namedChildCount === 1),
      )
      .map(({ startIndex, endIndex }) => ({ start: startIndex, end: endIndex }))
      .concat(findBuriedComments(text))
      .sort((a, b) => a.start - b.start),
  );
