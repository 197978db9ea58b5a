// The code model of a Python file: its outline, its transcript and its imports.

import type { Analysis, Parsed } from '../../../contracts/analysis.js';
import type { FileImport } from '../../../contracts/code-model.js';
import { Lines } from '../../../graph/lines.js';
import { isTest } from '../../../project/file-kinds.js';
import { assemble } from '../../common/model/assemble.js';
import { reportBroken, unlessTooDeep } from '../../common/model/broken.js';
import { Transcript } from '../../common/model/transcript.js';
import { holdsDoctest } from '../test-case.js';
import { findSyntaxProblem } from './errors.js';
import { listImportedNames, spellName } from './expressions.js';
import { splitString } from './literals.js';
import { readOutline } from './outline.js';
import { transcribe } from './transcribe.js';
import type { PythonTree } from './tree.js';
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

function readImports(tree: PythonTree, lines: Lines): FileImport[] {
  return tree.imports.flatMap(({ name: form, node }): FileImport[] => {
    const common = { reexport: false, line: lines.at(node.start) };
    if (form === 'import') {
      const names = listImportedNames(node);
      return names.map(({ name, local }) => ({ specifier: name, bindings: [{ local }], ...common }));
    }
    if (form === 'from') {
      const bindings = node.has('wildcard_import') ? [{ name: '*', local: '*' }] : listImportedNames(node);
      return [{ specifier: spellName(node.get('module_name')) || '__future__', bindings, ...common }];
    }
    const [specifier, more] = splitString(node);
    return typeof specifier === 'string' && !more ? [{ specifier, bindings: [], ...common }] : [];
  });
}
