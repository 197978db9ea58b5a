/**
 * The code model of a Vue or Svelte component. The component is itself a symbol, which is to the file's functions
 * what a class is to its methods: its code is the markup, and all of the scripts that is in no function.
 */
import { posix } from 'node:path';
import type { ts } from 'ts-morph';
import type { Parsed } from '../../../contracts/analysis.js';
import { assemble } from '../../../graph/assemble.js';
import { Lines } from '../../../graph/lines.js';
import { partsOf } from '../../../graph/outline.js';
import { Transcript } from '../../../graph/transcript.js';
import { isTest } from '../../../project/file-kinds.js';
import { toPascalCase } from '../components/names.js';
import { readLayout } from '../components/scripts.js';
import { parseScripts } from '../syntax.js';
import type { Draft, Found } from './declarations/found.js';
import { readTopLevel } from './declarations/top-level.js';
import { firstError } from './errors.js';
import { findMarkupImports, transcribeMarkup } from './template.js';
import { transcribe } from './transcribe.js';

export function parseComponent(path: string, text: string): Parsed {
  const lines = new Lines(text);
  const layout = readLayout(path, text);
  if (layout.unclosed) {
    const { start, text: block } = layout.unclosed;
    return { status: 'broken', line: lines.at(start), message: `'</${block}>' expected.` };
  }
  const source = parseScripts(path, text, layout);
  const error = firstError(source);
  if (error) return { status: 'broken', line: lines.at(error.at), message: error.message };

  const name = toPascalCase(posix.parse(path).name) || 'Component';
  const found = readTopLevel(source, lines, 'all', name);
  declareComponent(found, name, source, text);

  const code = new Transcript<ts.Node>(partsOf(found));
  const component = code.enter(source);
  const scriptImports = transcribe(source, found, code);
  const markup = { path, text, layout, source };
  const markupImports = findMarkupImports(markup, found);
  transcribeMarkup(markup, found, markupImports, code);
  code.leave(component);

  const imports = [...scriptImports, ...markupImports];
  const facts = { path, language: 'javascript', test: isTest(path), imports, exports: found.exports };
  return { status: 'parsed', model: assemble({ ...facts, modules: 'esm' }, found, code) };
}

/** No symbol of the file gets an `access`, since only the framework's compiler can load it. */
function declareComponent(found: Found, name: string, source: ts.SourceFile, text: string): void {
  // A class component has the file's name already.
  const isTaken = found.symbols.some((symbol) => symbol.name === name);
  const span = found.lines.span(0, text.length);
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
    nodes: [source, ...found.definitions.flatMap(({ nodes }) => nodes)],
  };
  for (const { symbol, owner } of found.members) {
    if (owner === name && !isTaken)
      Object.assign(symbol, { kind: 'method', role: symbol.role ?? 'instance', parent: component });
  }
  found.symbols.unshift(component);
  found.exports.unshift({ name: 'default', means: component.name });
}
