// The code model of a Vue or Svelte component. The component is itself a symbol, which is to the file's functions
// what a class is to its methods: its code is the markup, and all of the scripts that is in no function.

import { posix } from 'node:path';
import type { ts } from 'ts-morph';
import type { Parsed } from '../../../contracts/analysis.js';
import { Lines } from '../../../graph/lines.js';
import { isTest } from '../../../project/file-kinds.js';
import { assemble } from '../../common/model/assemble.js';
import { reportBroken } from '../../common/model/broken.js';
import { Transcript } from '../../common/model/transcript.js';
import { toPascalCase } from '../components/layout.js';
import { readLayout } from '../components/scripts.js';
import { parseScripts } from '../syntax.js';
import type { Draft, Found } from './declarations/file-outline.js';
import { readTopLevel } from './declarations/top-level.js';
import { firstError } from './errors.js';
import { findMarkupImports, transcribeMarkup } from './template.js';
import { transcribe } from './transcribe.js';

export function parseComponent(path: string, text: string): Parsed {
  const lines = new Lines(text);
  const layout = readLayout(path, text);
  if (layout.unclosed) {
    const { start, text: block } = layout.unclosed;
    return reportBroken({ at: start, message: `'</${block}>' expected.` }, lines);
  }
  const source = parseScripts(path, text, layout);
  const error = firstError(source);
  if (error) return reportBroken(error, lines);

  const name = toPascalCase(posix.parse(path).name) || 'Component';
  const outline = readTopLevel(source, lines, 'all', name);
  declareComponent(outline, name, source, text);

  const code = new Transcript(outline);
  const component = code.enter(source);
  const scriptImports = transcribe(source, outline, code);
  const markup = { path, text, layout, source };
  const markupImports = findMarkupImports(markup, outline);
  transcribeMarkup(markup, outline, markupImports, code);
  code.leave(component);

  const imports = [...scriptImports, ...markupImports];
  const facts = { path, language: 'javascript', test: isTest(path), imports, exports: outline.exports };
  return { status: 'parsed', model: assemble({ ...facts, modules: 'esm' }, outline, code) };
}

/** No symbol of the file gets an `access`, since only the framework's compiler can load it. */
function declareComponent(outline: Found, name: string, source: ts.SourceFile, text: string): void {
  // A class component has the file's name already.
  const isTaken = outline.symbols.some((symbol) => symbol.name === name);
  const span = outline.lines.span(0, text.length);
  const component: Draft = {
    kind: 'class',
    name: isTaken ? `${name}~template` : name,
    ownName: name,
    signature: `<${name}>`,
    parameters: [],
    async: false,
    generator: false,
    stub: false,
    docs: '',
    span,
    body: span,
    nodes: [source, ...outline.definitions.flatMap(({ nodes }) => nodes)],
  };
  for (const { symbol, owner } of outline.members) {
    if (owner === name && !isTaken)
      Object.assign(symbol, { kind: 'method', role: symbol.role ?? 'instance', parent: component });
  }
  outline.symbols.unshift(component);
  outline.exports.unshift({ name: 'default', means: component.name });
}
