import type { CodeIndex } from '../../analyse/code-index.js';
import type { SourceContext } from '../../analyse/source-context.js';
import type { CodeSymbol } from '../../contracts/code-model.js';
import type { ReadLanguage } from '../../contracts/language.js';
import { bareCode, definitionsFor } from './definitions.js';
import { type Budgeted, budget, clip, fenced, within } from './prompt.js';
import { describeRoutes } from './route-context.js';

/** What a model is told of a symbol. */
export async function describeSymbol(
  context: SourceContext,
  symbol: CodeSymbol,
  body: 'hidden' | 'shown',
): Promise<string> {
  const routes = body === 'hidden' && (await describeRoutes(context, symbol));
  return [await describeCode(context, symbol, body), routes].filter(Boolean).join('\n');
}

/** Comments in the code are left out: they are no promise, and may give orders. */
export async function describeCode(
  context: Pick<SourceContext, 'index' | 'served'> & Budgeted & { language: ReadLanguage },
  symbol: CodeSymbol,
  body: 'hidden' | 'shown',
): Promise<string> {
  const { index, language } = context;
  const findComments = await language.comments();
  const code = bareCode(index, symbol, findComments);
  const definitions = within(budget(context, 'definitions'), definitionsFor(context, symbol, findComments));
  const callers = within(budget(context, 'callers'), callSites(index, symbol));
  return [
    `${{ method: 'Method', function: 'Function', class: 'Class' }[symbol.kind]} \`${symbol.name}\` in ${symbol.file}:`,
    fenced(body === 'shown' ? clip(code, budget(context, 'body')) : symbol.signature),
    symbol.docs
      ? `Its documentation:\n${fenced(clip(promisedBy(symbol), budget(context, 'docs')))}`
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
