// Reads a file's declarations. The other files of this folder each know one way to declare something.
import type { ts } from 'ts-morph';
import type { Lines } from '../../../../graph/lines.js';
import { Found } from './file-outline.js';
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
  const outline = new Found(lines, detail, { readWrapper, readObjectCall }, component);
  outline.open(source);
  for (const statement of source.statements) readStatement(outline, statement);
  attachMembers(outline);
  return outline;
}
