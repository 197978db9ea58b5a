import type { Node } from 'web-tree-sitter';
import type { Splicer } from '../../common/probes/prober.js';
import { bare, isString, partsOf, rangeOf } from './nodes.js';

// No statement may share a line with the head of a compound one, and a new line would renumber the rest.
// So a probe, which is always true, goes into the first expression that a block evaluates.

/** Says whether a place was found: a block of nothing but plain definitions has none. */
export function runFirst(block: Node, probe: string, splicer: Splicer): boolean {
  const statements = partsOf(block);
  const isBody = ['module', 'function_definition', 'class_definition'].includes(
    block.parent?.type ?? 'module',
  );
  const preamble = statements.findLast(
    (statement, index) =>
      statement.type === 'future_import_statement' || (isBody && index === 0 && isString(bare(statement))),
  );
  if (preamble) splicer.insert(preamble.endIndex, `; ${probe}`);
  return !!preamble || statements.some((statement) => runBefore(statement, probe, splicer));
}

/** Before anything in the module can call one of its functions. */
export function runFirstInModule(module: Node, code: string, splicer: Splicer): void {
  const { text } = splicer;
  let previousEnd = 0;
  for (const [index, statement] of partsOf(module).entries()) {
    if (index === 0 && !isDefinition(statement) && runFirst(module, code, splicer)) return;
    const start = statement.startIndex;
    const lineAbove = text.lastIndexOf('\n', start - 2) + 1;
    if (start > 0 && lineAbove >= previousEnd && /^(?:\n|#[^!])/.test(text.slice(lineAbove, lineAbove + 2))) {
      splicer.insert(lineAbove, `${code} `);
      return;
    }
    if (runBefore(statement, code, splicer)) return;
    const body = statement.childForFieldName('body');
    const isClass = statement.type === 'class_definition';
    if (index === 0 && isClass && body && runFirst(body, code, splicer)) return;
    const callsInHead = statement.childForFieldName('parameters')?.descendantsOfType('call').length;
    if (index > 0 && (isClass || callsInHead)) {
      splicer.insert(start, `${code}\n`);
      return;
    }
    previousEnd = statement.endIndex;
  }
  splicer.insert(text.length, `\n${code}\n`);
}

function runBefore(statement: Node, probe: string, splicer: Splicer): boolean {
  const around = (first?: Node | null, last = first) => {
    if (first && last) splicer.wrap({ start: first.startIndex, end: last.endIndex }, `${probe} and (`, ')');
    return !!first;
  };
  switch (statement.type) {
    case 'function_definition':
    case 'class_definition':
      return false;
    case 'decorated_definition':
      return around(partsOf(partsOf(statement)[0])[0]);
    case 'if_statement':
    case 'while_statement':
      return around(statement.childForFieldName('condition'));
    case 'for_statement':
      return around(statement.childForFieldName('right'));
    case 'match_statement': {
      const subjects = statement.childrenForFieldName('subject');
      return around(subjects[0], subjects.at(-1));
    }
    case 'try_statement': {
      const body = statement.childForFieldName('body');
      return !!body && runFirst(body, probe, splicer);
    }
    case 'with_statement': {
      const context = firstContext(partsOf(partsOf(statement)[0])[0]);
      if (context) splicer.wrap(rangeOf(context), `${probe} and `, '');
      return !!context;
    }
    default:
      splicer.insert(statement.startIndex, `${probe}; `);
      return true;
  }
}

/** The grammar reads the parentheses of `with (a as b, c):` as part of an expression. */
function firstContext(item: Node | undefined): Node | undefined {
  const value = partsOf(item)[0];
  const isList =
    value?.type === 'tuple' || (value && bare(value).type === 'as_pattern' && value.type !== 'as_pattern');
  return isList ? partsOf(value)[0] : value;
}

function isDefinition(statement: Node): boolean {
  return statement.type === 'function_definition' || statement.type === 'class_definition';
}
