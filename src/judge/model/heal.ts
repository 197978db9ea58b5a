// Has a model mend a new test's own mistake.
import type { SourceContext } from '../../analyse/source-context.js';
import type { CodeSymbol } from '../../contracts/code-model.js';
import type { Candidate } from '../../contracts/generator.js';
import type { Model } from '../../contracts/model.js';
import type { TestCode } from '../../contracts/test-syntax.js';
import { describeSymbol } from '../../generate/model/context.js';
import { fenceCode, promptFile } from '../../generate/model/prompt.js';
import { readTests } from '../../generate/model/read-tests.js';
import { testTemplate } from '../../generate/model/template.js';
import { writeTestFile } from '../../runners/try-out.js';
import { brokenPromise, type HealScope, lostGiven } from './same-promise.js';

export type Healing =
  | { status: 'healed'; candidate: Candidate }
  /** Worth another attempt, with the reason. */
  | { status: 'refused'; reason: string }
  | { status: 'no-model' };

/** Asks the model to mend a test's own mistake, and refuses a repair that promises less than the original did. */
export async function heal(
  context: SourceContext,
  model: Model,
  original: Candidate,
  problem: string,
  scope: HealScope,
): Promise<Healing> {
  const { syntax, placement } = context;
  const rule =
    scope.may !== 'expectation'
      ? 'Keep every assertion with its inputs and its expected value. Fix only what is around them.'
      : 'Keep every assertion and its inputs. You may correct the expected values.';
  const tests = await askForRepair(
    context,
    model,
    original.symbol,
    writeTestFile(context, [original.test]),
    `${fenceCode(problem.slice(0, 800))}\n\n${rule}`,
  );
  if (!tests) return { status: 'no-model' };
  const promised = syntax.assertions(original.test, placement.dialect);
  const faults = tests.map(
    (test) =>
      brokenPromise(promised, syntax.assertions(test, placement.dialect), scope) ??
      lostGiven(syntax.givens?.(original.test), syntax.givens?.(test), scope),
  );
  const test = tests[faults.indexOf(undefined)];
  if (!test) return { status: 'refused', reason: faults[0] ?? 'the reply held no test' };
  // A value that was corrected after seeing the code's answer is that answer, and no longer an inference.
  const basis = scope.may === 'expectation' ? 'observed' : original.basis;
  return {
    status: 'healed',
    candidate: { symbol: original.symbol, basis, test, healed: true, shares: original.shares },
  };
}

/** Code that does not parse has never run, so its repair cannot have been bent to a result. */
export async function healSyntax(
  context: SourceContext,
  model: Model,
  symbol: CodeSymbol,
  broken: { code: string; message: string },
): Promise<Candidate[]> {
  const tests = await askForRepair(
    context,
    model,
    symbol,
    broken.code.slice(0, 3000),
    `It does not parse: ${broken.message}`,
  );
  return (tests ?? []).map((test) => ({ symbol, basis: 'inferred', test, healed: true }));
}

async function askForRepair(
  context: SourceContext,
  model: Model,
  symbol: CodeSymbol,
  code: string,
  problem: string,
): Promise<TestCode[] | undefined> {
  const content = [
    await describeSymbol(context, symbol, 'hidden'),
    await testTemplate(context, symbol),
    `The test to fix:\n${fenceCode(code)}`,
    `What is wrong:\n${problem}`,
  ].join('\n\n');
  const reply = await model.ask({
    system: promptFile('judge/prompts/heal.md'),
    messages: [{ role: 'user', content }],
    maxOutputTokens: 700,
    signal: context.runEnvironment.signal,
  });
  if (reply.status === 'unavailable') return undefined;
  if (reply.status === 'declined') return [];
  return readTests(context, symbol, reply.text).tests.map(({ test }) => test);
}
