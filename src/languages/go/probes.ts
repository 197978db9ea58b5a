// How probes and mutants are written in Go.
import { readFileSync } from 'node:fs';
import { shipped } from '../../project/shipped.js';
import { enterByComment } from '../common/probes/conditions.js';
import type { Spelling } from '../common/probes/form-probes.js';
import { createProbes } from '../common/probes/form-probes.js';
import { findAll, findChild, isName, listTokens } from '../common/tree.js';
import type { Syntax } from '../syntax.js';
import { shape } from './shape.js';

const [runtime, pick] = ['runtime', 'pick'].map((name) =>
  readFileSync(shipped(`languages/go/${name}.go.txt`), 'utf8'),
);

export const probes = createProbes({
  shape,
  spelling,
  leavesAlone: ({ type }) => /^(const_declaration|array_type)$/.test(type),
  enter: enterByComment,
});

function spelling(tag: string): Spelling {
  let picks = false;
  return {
    hit: (id) => `ghostHit${tag}("${id}");`,
    choose(id, mutated, gives, node) {
      const on = `ghostOn${tag}("${id}")`;
      if (gives === 'truth') return [`(${on} && (${mutated}) || !${on} && (`, '))'];
      if (!canBeComputedTwice(node)) return undefined;
      picks ||= id >= 0;
      return [`ghostPick${tag}("${id}", ${mutated}, `, ')'];
    },
    install(splicer, root) {
      const imports = ['os', 'sync', 'sync/atomic'].map(
        (path) => `ghost${path.replace(/.*\//, '')}${tag} "${path}"`,
      );
      splicer.insert(findChild(root, /^package_clause$/)?.end ?? 0, `; import (${imports.join('; ')})`);
      // A module from before Go 1.18 refuses generics, and then gets no mutant that needs them.
      splicer.insert(root.end, `\n${runtime}${picks ? pick : ''}`.replaceAll('TAG', tag));
      picks = false;
    },
  };
}

/** Go has no conditional expression, so both values are computed. A constant would lose its freedom of type. */
function canBeComputedTwice(node: Syntax): boolean {
  const calls = findAll(node, /^call_expression$/);
  const isPure = (call: Syntax) =>
    /^(len|cap|min|max|u?int\d*|float\d+)$/.test(call.get('function')?.text ?? '') &&
    canBeComputedTwice(call);
  const tokens = listTokens(node);
  return calls.every(isPure) && tokens.some(isName) && !tokens.some(({ type }) => type === '<-');
}
