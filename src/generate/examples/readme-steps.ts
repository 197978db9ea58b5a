// Decides which examples in a README are about a symbol, and how sure that is.
import type { SourceContext } from '../../analyse/source-context.js';
import type { CodeSymbol } from '../../contracts/code-model.js';
import type { ExampleSyntax } from '../../contracts/examples.js';
import { findCalls, maskNested } from '../../languages/brackets.js';
import { parentFolder } from '../../project/folders.js';
import type { ExampleStep } from './claims.js';
import { readSteps } from './read-steps.js';
import { findReadmeBlocks } from './readme.js';

const importing = /\b(import|require)\b/;

/**
 * The steps of each README block that calls the symbol. A README is about the whole package, so only the claims
 * about this symbol stay claims, and one is `doubtful` unless it can only mean this symbol, as it is by default.
 */
export function readReadmeSteps(
  context: SourceContext,
  symbol: CodeSymbol,
  syntax: ExampleSyntax,
): ExampleStep[][] {
  const blocks = findReadmeBlocks(context, symbol.ownName).filter(
    ({ language }) => !language || syntax.fences.test(language),
  );
  const [first] = blocks;
  if (!first) return [];
  const { project, toolchain } = context.runEnvironment;
  const packageName =
    syntax.packageName(project.root, toolchain.packageDir, context.placement.module) ?? '\0';
  const isOwnImport = (line: string) =>
    splitNames(line).includes(packageName) || line.includes(`${packageName}/`) || /['"]\.{1,2}\//.test(line);
  const imports = first.readme.blocks.flatMap(({ lines }) => lines.filter((line) => importing.test(line)));
  const isForeign = (name: string) =>
    imports.some((line) => splitNames(line).includes(name) && !isOwnImport(line));
  const isOurs = (name: string) =>
    name === packageName || imports.some((line) => splitNames(line).includes(name) && isOwnImport(line));
  const hasNamesake = countNamesakes(context, symbol.ownName, parentFolder(first.readme.path)) > 1;

  return blocks.map((block) => {
    const steps = readSteps({ ...symbol, docs: block.lines.join('\n') }, syntax).filter(
      ({ code }) => !(importing.test(code) && isOwnImport(code)),
    );
    const bound = new Set<string>();
    let isSetUp = false;
    return steps.map((step): ExampleStep => {
      const snippet = syntax.read(step.code);
      const call = findCalls(symbol.ownName, step.code)[0]?.code.replace(/^(new|await) /, '') ?? '';
      const root = splitNames(call.split('.')[0] ?? '')[0] ?? '';
      const isKnown =
        bound.has(root) || isOurs(root) || context.source.symbols.some(({ name }) => name === root);
      const doubtful = isSetUp || hasNamesake || isForeign(root) || !isKnown;
      if (snippet?.assigned !== undefined) for (const name of snippet.binds) bound.add(name);
      else if (!snippet?.reads.some((name) => bound.has(name))) isSetUp ||= mayChangeSetting(step, syntax);
      const isAbout =
        call !== '' &&
        findLastOwnCall(context.source.symbols, snippet?.printed ?? step.code, symbol) === symbol.ownName;
      if (!isAbout) return { ...step, claim: undefined };
      return { ...step, doubtful, quote: `${step.quote} (${block.readme.path})` };
    });
  });
}

/** Such as `setLocale('de')`, which the claims after it may count on. */
function mayChangeSetting({ code, claim }: ExampleStep, syntax: ExampleSyntax): boolean {
  const hasValue = claim && (claim.kind === 'raises' || syntax.literal(claim.text) !== undefined);
  return !hasValue && !importing.test(code);
}

const splitNames = (code: string): string[] => code.split(/[^\w$@/-]+/).filter(Boolean);

/** In `money.add(5).format()`, the claim is about `format`. */
function findLastOwnCall(symbols: CodeSymbol[], code: string, symbol: CodeSymbol): string {
  const called = [...maskNested(code).masked.matchAll(/(?<![\w$])[\w$]+(?=\()/g)].map(([name]) => name);
  return (
    called.findLast((name) => symbols.some(({ ownName, access }) => access && ownName === name)) ??
    symbol.ownName
  );
}

function countNamesakes({ index, source }: SourceContext, ownName: string, folder: string): number {
  return index
    .offering(ownName)
    .filter(
      ({ path, test, language }) =>
        !test && language === source.language && (folder === '' || path.startsWith(`${folder}/`)),
    )
    .flatMap(({ symbols }) => symbols.filter((one) => one.access && one.ownName === ownName)).length;
}
