import type { SourceContext } from '../analyse/source-context.js';
import type { Verdict, Witness } from '../contracts/finding.js';
import { siblingOf } from '../project/ghost-files.js';
import { hashOf } from '../project/hash.js';
import { fileOf } from '../runners/try-out.js';
import { casesOf, testKey } from '../suite/identity.js';
import { causeOf, suspectsIn } from './cause.js';
import type { Examined } from './evidence.js';
import type { Past } from './past.js';
import { wordingOf } from './wording.js';

export interface Judged {
  verdict: Verdict;
  ground: Parameters<typeof wordingOf>[0];
  /** What the model's votes add to the evidence. */
  votes?: string[];
  quote?: string;
  seconded?: boolean;
}

/** The record of one of Ghost's own tests that a finding keeps. A new test is held in it. */
export function witnessOf(
  context: SourceContext,
  past: Past,
  examined: Examined,
  judged: Judged,
  testFile = context.placement.testFile,
): Witness {
  const { symbol, basis, evidence, now, earlier, smallest, fresh } = examined;
  const { name, code, imports, support } = examined.test;
  const test = { name, code, imports, support };
  const wording = wordingOf(judged.ground, evidence, {
    name,
    testFile,
    now,
    call: fresh && basis === 'observed' ? casesOf(context, test)?.[0] : undefined,
    earlier,
    smallest,
    quote: judged.quote ?? examined.quote,
  });
  return {
    verdict: judged.verdict,
    ...causeOf(
      context.index.graph,
      evidence.before === 'passed' || !fresh ? past : new Map(),
      evidence.failure,
      [symbol],
      testFile,
    ),
    ...wording,
    evidence: [...wording.evidence, ...(judged.votes ?? [])],
    reproduction: reproductionOf(context, test, testFile),
    key: witnessKey(context, symbol.name, test),
    suspects: evidence.before === 'passed' ? suspectsIn(past) : undefined,
    testFile,
    name,
    basis,
    tested: symbol.name,
    seconded: judged.seconded,
    held: fresh ? { test, file: symbol.file, symbol: symbol.name, docsHash: symbol.docsHash } : undefined,
  };
}

export function reproductionOf(
  context: SourceContext,
  test: Examined['test'],
  testFile = context.placement.testFile,
): string {
  const path = siblingOf(testFile, 'repro');
  const header = `Save as ${path} and run it with ${context.placement.dialect.framework}.`;
  return fileOf(context, [test], { header, path });
}

export function witnessKey(context: SourceContext, symbol: string, test: Examined['test']): string {
  return hashOf(context.source.path, symbol, testKey(context, test));
}
