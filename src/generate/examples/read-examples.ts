// Turns the examples in a symbol's docs and in the README into cases that can be run.

import type { SourceContext } from '../../analyse/source-context.js';
import type { Case, Expectation, Import } from '../../contracts/cases.js';
import type { CodeSymbol } from '../../contracts/code-model.js';
import type { ExampleSyntax, Snippet } from '../../contracts/examples.js';
import type { Reference } from '../../contracts/values.js';
import { findCalls } from '../../languages/brackets.js';
import type { ExampleClaim, ExampleStep } from './claims.js';
import { readSteps } from './read-steps.js';
import { readReadmeSteps } from './readme-steps.js';

/** One documented example. Docs are informal, so it has several readings; it holds if any of them does. */
export interface Example {
  readings: Case[];
  claim: ExampleClaim;
  quote: string;
  /** False when the result may be a description and not a value, so that a mismatch proves nothing. */
  firm: boolean;
  where: 'docs' | 'readme';
}

type ParsedStep = ExampleStep & Snippet;
type Reading = { expression: string; expected: Expectation };

/** Of one doc comment, or one block of a README. Each may be the set-up of all that follow. */
export const mostSteps = 200;

export async function readExamples(context: SourceContext, symbol: CodeSymbol): Promise<Example[]> {
  const syntax = await context.language.examples?.();
  if (!syntax) return [];
  const inDocs = buildExamples(context, symbol, readSteps(symbol, syntax), syntax, 'docs');
  const inReadme = readReadmeSteps(context, symbol, syntax).flatMap((steps) =>
    buildExamples(context, symbol, steps, syntax, 'readme'),
  );
  return [...inDocs, ...inReadme];
}

function buildExamples(
  context: SourceContext,
  symbol: CodeSymbol,
  steps: ExampleStep[],
  syntax: ExampleSyntax,
  where: 'docs' | 'readme',
): Example[] {
  const examples: Example[] = [];
  const earlier: ParsedStep[] = [];
  for (const step of steps.slice(0, mostSteps)) {
    const snippet = syntax.read(step.code);
    if (!snippet || snippet.kind === 'import') continue;
    const parsed = { ...step, ...snippet };
    if (step.claim) {
      const { readings, firm } = listReadings(parsed, step.claim, symbol, syntax);
      // The other steps of a README may do anything, such as change a setting for good.
      const cases = listSetups(parsed, earlier)
        .slice(0, where === 'readme' ? 1 : 2)
        .flatMap((setup) => readings.map((reading) => toCase(context, syntax, setup, reading)));
      const { claim, quote, doubtful } = step;
      if (cases.length > 0) examples.push({ readings: cases, claim, quote, firm: firm && !doubtful, where });
    }
    if (step.claim?.kind !== 'raises') earlier.push(parsed);
  }
  return examples;
}

function listReadings(
  step: ParsedStep,
  claim: ExampleClaim,
  symbol: CodeSymbol,
  syntax: ExampleSyntax,
): { readings: Reading[]; firm: boolean } {
  const written = step.printed ?? step.assigned ?? step.code;
  const direct = findCalls(symbol.ownName, written)[0]?.code === written && !written.startsWith('await ');
  let expression = written;
  if (direct && symbol.async) expression = syntax.settled(written, 'async');
  else if (direct && symbol.generator) expression = syntax.settled(written, 'generator');
  const equals = (value: string, of = expression): Reading => ({
    expression: of,
    expected: { kind: 'equals', value },
  });

  if (claim.kind === 'raises') {
    const readings: Reading[] = [{ expression, expected: { kind: 'raises' } }];
    if (claim.error)
      readings.unshift({ expression, expected: { kind: 'raises', error: claim.error.split('.').at(-1) } });
    return { readings, firm: true };
  }
  // What `print(a, b)` or `pprint(a)` shows is not its value.
  if (!step.printed && syntax.printing.test(/^([\w.]+)\(/.exec(written)?.[1] ?? ''))
    return { readings: [], firm: false };
  const value = syntax.literal(claim.text);
  const shown = syntax.asText(expression, step.printed ? 'printed' : 'echoed');
  const text = syntax.stringLiteral(claim.text);
  const asText = shown && (step.printed || claim.kind === 'echoed') ? [equals(text, shown)] : [];
  if (value === undefined) {
    const exact = claim.kind === 'echoed' && asText.length > 0 && !/\.\.\.| at 0x|\n/.test(claim.text);
    return { readings: [...asText, equals(text)], firm: exact };
  }
  const readings = [equals(value)];
  if (/\d\.\d/.test(value) && !/^['"]/.test(value)) {
    const close: Reading = { expression, expected: { kind: 'close', value } };
    // So many digits are the noise of one machine's floats.
    if (/\.\d{7}/.test(value)) readings.unshift(close);
    else readings.push(close);
    const digits = /^-?\d+\.(\d*[1-9]\d*)$/.exec(value)?.[1]?.length ?? 0;
    if (digits >= 2) readings.push(equals(value, syntax.rounded(expression, digits)));
  }
  return { readings: [...readings, ...asText], firm: true };
}

/** First only the earlier steps that touch what this one uses; then all that claim nothing, for their side effects. */
function listSetups(step: ParsedStep, earlier: ParsedStep[]): ParsedStep[][] {
  // Using a variable may change it; using an imported name or a function does not.
  const variables = new Set(
    earlier.filter(({ assigned }) => assigned !== undefined).flatMap(({ binds }) => binds),
  );
  const live = new Set(step.reads);
  const needed: ParsedStep[] = [];
  for (const before of earlier.toReversed()) {
    const defines = before.kind === 'statement' && before.binds.some((name) => live.has(name));
    const acts = before.kind === 'statement' || before.code.includes('(');
    if (!defines && !(acts && before.reads.some((name) => live.has(name) && variables.has(name)))) continue;
    needed.unshift(before);
    if (before.assigned !== undefined) live.delete(before.binds[0] ?? '');
    for (const name of before.reads) live.add(name);
  }
  const all = earlier.filter((before) => !before.claim || needed.includes(before));
  return all.length > needed.length ? [needed, all] : [needed];
}

function toCase(
  context: SourceContext,
  syntax: ExampleSyntax,
  setup: ParsedStep[],
  { expression, expected }: Reading,
): Case {
  const bound = new Set(setup.flatMap(({ binds }) => binds));
  const imports = new Map<string, Case['imports'][number]>();
  const rewrite = (code: string): string => {
    const { reads = [], binds = [] }: Partial<Snippet> = syntax.read(code) ?? {};
    const free = reads.filter((name) => !bound.has(name) && !binds.includes(name));
    const rewritten = rewriteNames(context, code, new Set(free));
    for (const imported of rewritten.imports) imports.set(imported.local, imported);
    return rewritten.code;
  };
  return {
    setup: setup.map(({ code, printed }) => rewrite(printed ?? code)),
    expression: rewrite(expression),
    expected:
      expected.kind === 'raises' && expected.error
        ? { kind: 'raises', error: rewrite(expected.error) }
        : expected,
    imports: [...imports.values()],
  };
}

/**
 * Examples speak as if from inside their module. This rewrites one to speak from the test file. `names` are those
 * that the code reads and that the example does not bind itself.
 */
function rewriteNames(
  context: SourceContext,
  code: string,
  names: Set<string>,
): { code: string; imports: Import[] } {
  const imports: Import[] = [];
  let text = code;
  for (const name of names) {
    const reached = findReference(context, name);
    if (reached) {
      imports.push(...reached.imports);
      text = replaceName(text, name, (rest) => reached.reference + rest);
    } else if (!/^[A-Z][a-z]|^JSON$/.test(name)) {
      // The package under the name that its users give it: `_.chunk(...)`, `stats.mean(...)`.
      text = replaceName(text, name, (rest) => {
        const member = findOwnReference(context, rest.slice(1));
        imports.push(...(member?.imports ?? []));
        return member?.reference ?? name + rest;
      });
    }
  }
  return { code: text, imports };
}

function findReference(context: SourceContext, name: string): Reference | undefined {
  const own = findOwnReference(context, name);
  if (own) return own;
  for (const { specifier, bindings } of context.source.imports) {
    const binding = bindings.find(({ local }) => local === name);
    if (!binding) continue;
    const imported = specifier.startsWith('.')
      ? { module: context.placement.module, name, local: name }
      : { module: specifier, name: binding.name, local: name };
    return { imports: [imported], reference: name };
  }
  return undefined;
}

function findOwnReference({ source, syntax, placement }: SourceContext, name: string): Reference | undefined {
  const named = (item: { name: string; access?: CodeSymbol['access'] }) =>
    item.access &&
    (item.name === name || (item.access.exported === name && item.access.members.length === 0));
  const symbol = source.symbols.find(named);
  if (symbol) return syntax.reach({ symbol, placement });
  const exported = source.definitions.find(named)?.access?.exported;
  if (!exported) return undefined;
  return { imports: [{ module: placement.module, name: exported, local: name }], reference: name };
}

/** A quoted text, or a name that is no member, with the member after it: `stats.mean`. */
const stringOrName = /"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|(?<![\w$]|(?<!\.\.)\.)([\w$]+)(\.[\w$]+)?/g;

/** `replace` gets the member access that follows the name, if there is one. Strings are left alone. */
function replaceName(code: string, name: string, replace: (rest: string) => string): string {
  return code.replace(stringOrName, (whole, word: string | undefined, rest: string | undefined) =>
    word === name ? replace(rest ?? '') : whole,
  );
}
