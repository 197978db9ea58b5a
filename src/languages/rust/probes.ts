// How probes and mutants are written in Rust.
import { readFileSync } from 'node:fs';
import { shipped } from '../../project/shipped.js';
import { enterByComment } from '../common/probes/conditions.js';
import type { Spelling } from '../common/probes/form-probes.js';
import { createProbes, putInBraces } from '../common/probes/form-probes.js';
import type { Splicer } from '../common/probes/prober.js';
import { findAll, findChild, isName, listTokens } from '../common/tree.js';
import type { Syntax } from '../syntax.js';
import { shape } from './shape.js';

const runtime = readFileSync(shipped('languages/rust/runtime.rs.txt'), 'utf8');
const constant = /^(const_item|static_item|const_block|array_type|type_arguments|enum_item|attribute_item)$/;
/** A crate may deny what probes and mutants do. */
const allowed = '#[allow(warnings, unused, arithmetic_overflow, unconditional_panic)]';

export const probes = createProbes({
  shape,
  spelling,
  findArms: (choice) => [choice.get('consequence'), choice.get('alternative')?.named[0]],
  putFirst,
  leavesAlone: (node) =>
    constant.test(node.type) ||
    node.field === 'length' ||
    Boolean(findChild(node, /^function_modifiers$/)?.has('const')) ||
    // A probe allocates.
    Boolean(node.get('trait')?.text.endsWith('GlobalAlloc')),
  // A constant may be borrowed for ever.
  spares: (node) => node.type === 'binary_expression' && !listTokens(node).some(isName),
  enter: enterByComment,
});

function spelling(tag: string): Spelling {
  const name = `ghost_${tag}`;
  return {
    hit: (id) => `${name}::hit(${id});`,
    // After a cast, `<` would open type arguments.
    choose: (id, mutated) =>
      /\bas [\w:]+ <<? /.test(mutated) ? undefined : [`(if ${name}::on(${id}) { ${mutated} } else { `, ' })'],
    install(splicer, root) {
      const [first] = splicer.branches;
      if (!first) return;
      for (const body of findModuleBodies(root))
        splicer.insert(body.end - 1, ` #[allow(unused)] use super::${name}; `);
      const filled = runtime
        .replace('ghost_TAG', name)
        .replaceAll('COUNT', String(splicer.branches.length))
        .replace('FIRST', String(first.id));
      splicer.insert(root.end, `\n${filled}`);
    },
  };
}

function putFirst(splicer: Splicer, node: Syntax, statement: string): boolean {
  const body = node.get(node.type === 'match_arm' ? 'value' : 'body');
  if (!body) return true;
  if (node.type === 'function_item') splicer.insert(node.start, `${allowed} `);
  const attribute = body.named.findLast(({ type }) => type === 'inner_attribute_item');
  if (attribute) splicer.insert(attribute.end, ` ${statement}`);
  else putInBraces(splicer, body, statement);
  return true;
}

function findModuleBodies(node: Syntax): Syntax[] {
  return findAll(node, /^mod_item$/)
    .flatMap((module) => module.get('body') ?? [])
    .flatMap((body) => [body, ...findModuleBodies(body)]);
}
