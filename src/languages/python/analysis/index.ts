import type { Analysis, Parsed } from '../../../contracts/analysis.js';
import { assemble } from '../../../graph/assemble.js';
import { Lines } from '../../../graph/lines.js';
import { partsOf } from '../../../graph/outline.js';
import { Transcript } from '../../../graph/transcript.js';
import { isTest } from '../../../project/file-kinds.js';
import { unlessTooDeep } from '../../too-deep.js';
import { holdsDoctest } from '../test-case.js';
import { firstError } from './errors.js';
import { importsOf } from './imports.js';
import { outlineOf } from './outline.js';
import { transcribe } from './transcribe.js';
import { readTree, type Syntax } from './tree.js';
import { Uses } from './uses.js';

export const analysis: Analysis = { parse: unlessTooDeep(parse) };

function parse(path: string, text: string): Parsed {
  const tree = readTree(text);
  const lines = new Lines(text);
  const error = firstError(tree, text);
  if (error) return { status: 'broken', line: lines.at(error.at), message: error.message };
  const outline = outlineOf(tree, lines);
  const code = new Transcript<Syntax>(partsOf(outline));
  transcribe(tree.root, new Uses(lines), code);
  const facts = { path, language: 'python', test: isTest(path), imports: importsOf(tree, lines) };
  const inner = !facts.test && holdsDoctest(text) && { holdsTests: true };
  return { status: 'parsed', model: assemble({ ...facts, ...inner }, outline, code) };
}
