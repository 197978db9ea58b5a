// The code model of a Vue or Svelte component. The component is itself a symbol, which is to the file's functions
// what a class is to its methods: its code is the markup, and all of the scripts that is in no function.
import { posix } from 'node:path';
import type { ts } from 'ts-morph';
import type { Parsed } from '../../../contracts/analysis.js';
import type { FileImport } from '../../../contracts/code-model.js';
import { Lines } from '../../../graph/lines.js';
import { isTest } from '../../../project/file-kinds.js';
import { assemble } from '../../common/model/assemble.js';
import { reportBroken } from '../../common/model/broken.js';
import { createUse, Transcript } from '../../common/model/transcript.js';
import {
  type ComponentLayout,
  globalComponents,
  type MarkupName,
  toPascalCase,
} from '../components/markup.js';
import { findSyntaxProblem, parseScripts, readLayout } from '../syntax.js';
import type { NodeDraft, OutlineBuilder } from './declarations/file-outline.js';
import { noDetails } from './declarations/symbols.js';
import { readTopLevel } from './declarations/top-level.js';
import { transcribe } from './transcribe.js';

interface Markup {
  path: string;
  /** Of the whole file. */
  text: string;
  layout: ComponentLayout;
  /** The scripts. */
  source: ts.SourceFile;
}

/** `total`, `$cart.items`, `...rest`, but not the `length` of `list().length` */
const dottedName = /(?<![\p{ID_Continue}$]|[^.]\.)[\p{ID_Start}$_][\p{ID_Continue}$.]*/gu;
/** `import('./Chart.svelte')` */
const dynamicImport = /\bimport\(\s*['"]([^'"\n]+)['"]/g;
/** `<PriceTag>` and `<price-tag>`, as opposed to `<div>` */
const componentTag = /^[A-Z]|-/;

export function parseComponent(path: string, text: string): Parsed {
  const lines = new Lines(text);
  const layout = readLayout(path, text);
  if (layout.unclosed) {
    const { start, text: block } = layout.unclosed;
    return reportBroken({ at: start, message: `'</${block}>' expected.` }, lines);
  }
  const source = parseScripts(path, text, layout);
  const error = findSyntaxProblem(source);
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
function declareComponent(outline: OutlineBuilder, name: string, source: ts.SourceFile, text: string): void {
  // A class component has the file's name already.
  const isTaken = outline.symbols.some((symbol) => symbol.name === name);
  const span = outline.lines.span(0, text.length);
  const component: NodeDraft = {
    kind: 'class',
    name: isTaken ? `${name}~template` : name,
    ownName: name,
    ...noDetails,
    signature: `<${name}>`,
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

function findMarkupImports(markup: Markup, outline: OutlineBuilder): FileImport[] {
  const { text, layout } = markup;
  const imports: FileImport[] = [];
  const add = (specifier: string, start: number, local?: string) =>
    imports.push({
      specifier,
      bindings: local ? [{ name: 'default', local }] : [],
      reexport: local === 'default',
      line: outline.lines.at(start),
    });

  for (const source of layout.sources)
    add(source.text, source.start, source.block === 'script' ? 'default' : undefined);
  for (const { start, end } of layout.expressions) {
    for (const match of text.slice(start, end).matchAll(dynamicImport))
      add(match[1] ?? '', start + match.index);
  }
  for (const [name, start] of findGlobalComponents(markup, outline))
    add(globalComponents + name, start, name);
  return imports;
}

/** Vue lets a template use a component that the application registers, or that a plugin imports for it. */
function findGlobalComponents(
  { path, layout, source }: Markup,
  outline: OutlineBuilder,
): Map<string, number> {
  const names = new Map<string, number>();
  if (!path.toLowerCase().endsWith('.vue')) return names;
  for (const { text, start } of listComponentTags(layout)) {
    const isDeclared = text.includes('.') || outline.scopes.getBindings(source).has(text);
    if (!isDeclared && !names.has(text)) names.set(text, start);
  }
  return names;
}

function listComponentTags({ elements }: ComponentLayout): MarkupName[] {
  return elements
    .filter(({ text }) => componentTag.test(text))
    .map(({ text, start }) => ({ text: text.includes('.') ? text : toPascalCase(text), start }));
}

function transcribeMarkup(
  markup: Markup,
  outline: OutlineBuilder,
  markupImports: FileImport[],
  code: Transcript<ts.Node>,
): void {
  const { text, layout } = markup;
  // Even spaces and comments can show in what is rendered, so only line ends count as layout.
  let start = 0;
  for (const script of [...layout.scripts, { start: text.length, end: text.length }]) {
    code.token(JSON.stringify(text.slice(start, script.start).replaceAll('\r\n', '\n').trim()));
    start = script.end;
  }

  const names = listTemplateNames(markup, outline, markupImports);
  const use = (dotted: string, at: number, call: boolean) => {
    const [first = '', ...members] = dotted.split('.').filter(Boolean);
    // Svelte reads the store `cart` as `$cart`.
    const means = names.get(first) ?? names.get(first.replace(/^\$/, ''));
    if (!means) return;
    code.use(createUse([first, ...members], [means, ...members].join('.'), call, outline.lines.at(at)));
  };
  for (const tag of listComponentTags(layout)) use(tag.text, tag.start, true);
  for (const { start, end } of layout.expressions) {
    for (const { 0: dotted, index } of text.slice(start, end).matchAll(dottedName))
      use(dotted, start + index, text[start + index + dotted.length] === '(');
  }
}

/** Each name that the template can use, with what it means at the top of the file. */
function listTemplateNames(
  { source }: Markup,
  outline: OutlineBuilder,
  imports: FileImport[],
): Map<string, string> {
  const names = new Map<string, string>();
  for (const { local } of imports.flatMap(({ bindings }) => bindings)) names.set(local, local);
  for (const [name, { means = name }] of outline.scopes.getBindings(source)) names.set(name, means);
  for (const { symbol, owner } of outline.members) {
    if (owner === outline.component) names.set(symbol.ownName, symbol.name);
  }
  return names;
}
