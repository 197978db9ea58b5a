import type { SourceContext } from '../../../analyse/source-context.js';
import type { CodeSymbol } from '../../../contracts/code-model.js';
import type { ExampleSyntax } from '../../../contracts/examples.js';
import { callsOf, topLevel } from '../../../languages/brackets.js';
import { parentOf } from '../../../project/folders.js';
import { readSteps } from './read-steps.js';
import { type Block, readmeBlocks } from './readme.js';
import type { Step } from './step.js';

const importing = /\b(import|require)\b/;

/**
 * The steps of each README block that calls the symbol. A README is about the whole package, so only the claims
 * about this symbol stay claims, and one is `doubtful` unless it can only mean this symbol, as it is by default.
 */
export function readmeSteps(context: SourceContext, symbol: CodeSymbol, syntax: ExampleSyntax): Step[][] {
  const blocks = readmeBlocks(context, symbol.ownName).filter(
    ({ language }) => !language || syntax.fences.test(language),
  );
  const [first] = blocks;
  if (!first) return [];
  const { project, toolchain } = context.runEnvironment;
  const own = syntax.packageName(project.root, toolchain.packageDir, context.placement.module) ?? '\0';
  const isOwnImport = (line: string) =>
    wordsIn(line).includes(own) || line.includes(`${own}/`) || /['"]\.{1,2}\//.test(line);
  const imports = first.readme.blocks.flatMap(({ lines }) => lines.filter((line) => importing.test(line)));
  const isForeign = (name: string) =>
    imports.some((line) => wordsIn(line).includes(name) && !isOwnImport(line));
  const isOurs = (name: string) =>
    name === own || imports.some((line) => wordsIn(line).includes(name) && isOwnImport(line));
  const hasNamesake = namesakesOf(context, symbol, first) > 1;

  return blocks.map((block) => {
    const steps = readSteps({ ...symbol, docs: block.lines.join('\n') }, syntax).filter(
      ({ code }) => !(importing.test(code) && isOwnImport(code)),
    );
    const bound = new Set<string>();
    let isSetUp = false;
    return steps.map((step): Step => {
      const snippet = syntax.read(step.code);
      const call = callsOf(symbol.ownName, step.code)[0]?.code.replace(/^(new|await) /, '') ?? '';
      const root = wordsIn(call.split('.')[0] ?? '')[0] ?? '';
      const isKnown =
        bound.has(root) || isOurs(root) || context.source.symbols.some(({ name }) => name === root);
      const doubtful = isSetUp || hasNamesake || isForeign(root) || !isKnown;
      // Such as `setLocale('de')`, which the claims after it may count on.
      const hasValue =
        step.claim && (step.claim.kind === 'raises' || syntax.literal(step.claim.text) !== undefined);
      isSetUp ||=
        !hasValue &&
        snippet?.assigned === undefined &&
        !importing.test(step.code) &&
        !snippet?.reads.some((name) => bound.has(name));
      for (const name of snippet?.assigned === undefined ? [] : snippet.binds) bound.add(name);
      const isAbout =
        call !== '' && lastOwnCall(context, snippet?.printed ?? step.code, symbol) === symbol.ownName;
      return isAbout
        ? { ...step, doubtful, quote: `${step.quote} (${block.readme.path})` }
        : { ...step, claim: undefined };
    });
  });
}

const wordsIn = (code: string): string[] => code.split(/[^\w$@/-]+/).filter(Boolean);

/** In `money.add(5).format()`, the claim is about `format`. */
function lastOwnCall({ source }: SourceContext, code: string, symbol: CodeSymbol): string {
  const called = [...topLevel(code).masked.matchAll(/(?<![\w$])[\w$]+(?=\()/g)].map(([name]) => name);
  return (
    called.findLast((name) => source.symbols.some(({ ownName, access }) => access && ownName === name)) ??
    symbol.ownName
  );
}

function namesakesOf({ index, source }: SourceContext, { ownName }: CodeSymbol, { readme }: Block): number {
  const folder = parentOf(readme.path);
  return index
    .offering(ownName)
    .filter(
      ({ path, test, language }) =>
        !test && language === source.language && (folder === '' || path.startsWith(`${folder}/`)),
    )
    .flatMap(({ symbols }) => symbols.filter((one) => one.access && one.ownName === ownName)).length;
}
