import type { FoundTest } from '../../../contracts/test-syntax.js';
import type { Dialect } from '../../../contracts/toolchain.js';
import { parseSource } from '../syntax.js';
import { readImport } from './imports.js';
import { readTestCall } from './test-call.js';
import { childrenOf } from './tree.js';

type Grouped = Pick<FoundTest, 'name' | 'line' | 'code'>;

/** Those in a `describe`, a loop or any other statement. What a test holds is part of that test. */
export function listGrouped(text: string, dialect: Dialect): Grouped[] {
  const source = parseSource(`test${dialect.extension}`, text);
  const imports = source.statements.flatMap((statement) => readImport(statement)?.imports ?? []);
  const found: Grouped[] = [];
  const nodes = childrenOf(source);
  for (const node of nodes) {
    const call = readTestCall(node, imports);
    if (call?.kind !== 'test') for (const child of childrenOf(node)) nodes.push(child);
    else if (node.parent !== source) {
      const line = source.getLineAndCharacterOfPosition(node.getStart()).line + 1;
      found.push({ name: call.title, line, code: node.getText() });
    }
  }
  return found;
}
