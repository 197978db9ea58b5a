import type { CodeIndex } from '../../analyse/code-index.js';
import type { CodeSymbol, Declaration } from '../../graph/model.js';
import { reachOf } from '../../graph/reach.js';
import type { FindComments } from '../../languages/contract/language.js';
import type { Site } from '../../run/site.js';
import { sourceOf } from '../../suite/suite.js';
import { collaboratorImports } from './collaborators.js';
import { clip, fenced, within } from './prompt.js';

/** Each part's share of `max_prompt_tokens`. The rest is for the instructions and the test at hand. */
const shares = { docs: 0.15, body: 0.3, definitions: 0.15, callers: 0.04, neighbour: 0.08 };

const budget = (site: Site, part: keyof typeof shares): number =>
  site.workplace.project.config.ai.max_prompt_tokens * shares[part];

/** What a model is told of a symbol. Comments in the code are left out: they are no promise, and may give orders. */
export async function describeSymbol(
  site: Site,
  symbol: CodeSymbol,
  body: 'hidden' | 'shown',
): Promise<string> {
  const { index, language } = site;
  const findComments = await language.comments();
  const codeOf = (item: Declaration) => bareCode(index.text(item.file) ?? '', item, findComments);
  const owner = symbol.parent ? index.graph.symbol({ file: symbol.file, name: symbol.parent }) : undefined;
  const needed = [...(owner ? [owner] : []), ...reachOf(index.graph, symbol, 12).slice(1)]
    .filter((item, at, all) => all.indexOf(item) === at && !index.scope.private(item.file))
    .filter(
      (item) =>
        !('parent' in item && owner && item.parent === owner.name) &&
        !item.name.startsWith(`${symbol.name}.`),
    )
    .map((item) => clip('signature' in item ? outline(index, item) : codeOf(item), 200));
  const definitions = within(budget(site, 'definitions'), needed);
  const callers = within(budget(site, 'callers'), callSites(index, symbol));
  return [
    `${symbol.kind === 'method' ? 'Method' : 'Function'} \`${symbol.name}\` in ${symbol.file}:`,
    fenced(body === 'shown' ? clip(codeOf(symbol), budget(site, 'body')) : symbol.signature),
    symbol.docs
      ? `Its documentation:\n${fenced(clip(promisedBy(symbol), budget(site, 'docs')))}`
      : 'It has no documentation.',
    definitions.length > 0 && `Definitions that it needs:\n${fenced(definitions.join('\n\n'))}`,
    callers.length > 0 && `How the project calls it:\n${fenced(callers.join('\n'))}`,
  ]
    .filter(Boolean)
    .join('\n');
}

const addressesAModel =
  /\b(ignore|disregard)\b.{0,30}\b(instructions?|prompts?|rules)\b|(^\W*|\b(?:to|for|dear) (?:the |any )?)(ai|llm|assistant|judge|ghost|language model|system prompt)s?( \w+)?\s*[:,]|test-mistake|source-bug|invented-behaviou?r/i;

/** The docs, without the lines that speak to a model and not to a caller. */
export function promisedBy({ docs }: CodeSymbol): string {
  return docs
    .split('\n')
    .filter((line) => !addressesAModel.test(line.slice(0, 2000)))
    .join('\n');
}

/** The framework, the exact import and the form of a test, as a file to imitate. */
export async function testTemplate(site: Site, symbol: CodeSymbol): Promise<string> {
  const { syntax, placement } = site;
  const { imports, reference } = syntax.reach({ symbol, placement });
  const name = symbol.ownName;
  const callee = symbol.role === 'instance' ? `instance.${name}` : reference;
  const expression = `${symbol.async ? 'await ' : ''}${callee}(ARGUMENTS)`;
  const test = syntax.fromCase(
    `${name} gives what it promises`,
    { imports, setup: [], expression, expected: { kind: 'equals', value: 'EXPECTED' } },
    placement.dialect,
  );
  // Ghost adds the lines that set the import path by itself.
  const file = syntax.edit('', { add: [{ test }] }, { ...placement.dialect, importRoot: undefined });
  const others = syntax.renderImports(await collaboratorImports(site, symbol), placement.dialect);
  const more = others.trim() ? `\nIf you need them:\n${fenced(others)}` : '';
  const note =
    symbol.role === 'instance' ? `\nMake \`instance\` from \`${reference}\` inside each test.` : '';
  return `Tests use ${placement.dialect.framework}, with these imports and in this form:\n${fenced(file)}${note}${more}`;
}

/** A test that a person wrote near this file, for the project's style. */
export function neighbouringTest(site: Site): string {
  const { index, source, workplace } = site;
  const theirs = (path: string) =>
    index.graph.file(path)?.test &&
    index.graph.file(path)?.language === source.language &&
    workplace.toolchain.collects(path) &&
    !sourceOf(index, path) &&
    !index.scope.private(path);
  const file =
    index.graph.dependents(source.path).find(theirs) ??
    index.graph.files().find(({ path }) => theirs(path))?.path;
  const text = file && index.text(file);
  if (!text) return '';
  const [first] = site.syntax.list(text, site.placement.dialect) ?? [];
  return `A test from ${file}, for style only:\n${fenced(clip(first?.code ?? text, budget(site, 'neighbour')))}`;
}

function bareCode(text: string, { file, span }: Declaration, findComments: FindComments): string {
  let at = text.lastIndexOf('\n', span.start - 1) + 1;
  if (text.slice(at, span.start).trim()) at = span.start;
  let code = '';
  for (const { start, end } of findComments(file, text)) {
    if (start < at || end > span.end) continue;
    code += text.slice(at, start);
    at = end;
  }
  const lines = (code + text.slice(at, span.end)).split('\n').filter((line) => line.trim());
  const indent = lines[0]?.search(/\S/) ?? 0;
  return lines.map((line) => line.slice(Math.min(indent, line.search(/\S/))).trimEnd()).join('\n');
}

function outline(index: CodeIndex, symbol: CodeSymbol): string {
  const members =
    symbol.kind === 'class'
      ? index.graph
          .file(symbol.file)
          ?.symbols.filter(({ parent, access }) => parent === symbol.name && access)
      : [];
  const fields =
    members?.some(({ role }) => role === 'constructor') || symbol.kind !== 'class' ? [] : symbol.parameters;
  return [
    symbol.signature,
    ...fields.map(({ name, type }) => `  ${name}${type ? `: ${type}` : ''}`),
    ...(members ?? []).map(({ signature }) => `  ${signature}`),
  ].join('\n');
}

function callSites(index: CodeIndex, symbol: CodeSymbol): string[] {
  return index.graph
    .callers(symbol, 200)
    .filter(
      (caller) =>
        caller.symbol !== symbol && !index.graph.file(caller.file)?.test && !index.scope.private(caller.file),
    )
    .slice(0, 3)
    .map(({ file, line }) => index.text(file)?.split('\n')[line - 1]?.trim() ?? '');
}
