// The code model of a Python file.
import type { Analysis, Parsed } from '../../../contracts/analysis.js';
import { Lines } from '../../../graph/lines.js';
import { isTest } from '../../../project/file-kinds.js';
import { assemble } from '../../common/model/assemble.js';
import { reportBroken, unlessTooDeep } from '../../common/model/broken.js';
import { Transcript } from '../../common/model/transcript.js';
import { holdsDoctest } from '../test-case.js';
import { findSyntaxProblem } from './errors.js';
import { readImports } from './imports.js';
import { readOutline } from './outline.js';
import { transcribe } from './transcribe.js';
import { readTree } from './tree.js';
import { UseFinder } from './uses.js';

export const analysis: Analysis = { parse: unlessTooDeep(parse) };

function parse(path: string, text: string): Parsed {
  const tree = readTree(text);
  const lines = new Lines(text);
  const error = findSyntaxProblem(tree, text);
  if (error) return reportBroken(error, lines);
  const outline = readOutline(tree, lines);
  const code = new Transcript(outline);
  transcribe(tree.root, new UseFinder(lines), code);
  const facts = { path, language: 'python', test: isTest(path), imports: readImports(tree, lines) };
  const inner = !facts.test && holdsDoctest(text) && { holdsTests: true };
  return { status: 'parsed', model: assemble({ ...facts, ...inner }, outline, code) };
}
