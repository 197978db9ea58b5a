import type { ts } from 'ts-morph';
import type { Lines } from '../../../../graph/lines.js';
import { Found } from './found.js';
import { readObjectCall } from './object-calls.js';
import { readStatement } from './statements.js';
import { attachMembers } from './symbols.js';
import { readWrapper } from './wrappers.js';

export function readTopLevel(
  source: ts.SourceFile,
  lines: Lines,
  detail: Found['detail'],
  component?: string,
): Found {
  const found = new Found(lines, detail, { readWrapper, readObjectCall }, component);
  found.open(source);
  for (const statement of source.statements) readStatement(found, statement);
  attachMembers(found);
  return found;
}
