import type { Candidate } from '../generate/candidate.js';
import { describeSymbol } from '../generate/model/context.js';
import { fenced, promptFile } from '../generate/model/prompt.js';
import { readTests } from '../generate/model/read-tests.js';
import { testTemplate } from '../generate/model/template.js';
import type { CodeSymbol } from '../graph/model.js';
import type { TestCode } from '../languages/contract/test-syntax.js';
import type { Model } from '../providers/contract.js';
import type { Site } from '../run/site.js';
import { fileOf } from '../run/try-out.js';
import { brokenPromise, type Licence, lostGiven } from './same-promise.js';

export type Healing =
  | { status: 'healed'; candidate: Candidate }
  /** Worth another attempt, with the reason. */
  | { status: 'refused'; reason: string }
  | { status: 'no-model' };

/** Asks the model to mend a test's own mistake, and refuses a repair that promises less than the original did. */
export async function heal(
  site: Site,
  model: Model,
  original: Candidate,
  problem: string,
  licence: Licence,
): Promise<Healing> {
  const { syntax, placement } = site;
  const rule =
    licence.may !== 'expectation'
      ? 'Keep every assertion with its inputs and its expected value. Fix only what is around them.'
      : 'Keep every assertion and its inputs. You may correct the expected values.';
  const tests = await askForRepair(
    site,
    model,
    original.symbol,
    fileOf(site, [original.test]),
    `${fenced(problem.slice(0, 800))}\n\n${rule}`,
  );
  if (!tests) return { status: 'no-model' };
  const promised = syntax.assertions(original.test, placement.dialect);
  const faults = tests.map(
    (test) =>
      brokenPromise(promised, syntax.assertions(test, placement.dialect), licence) ??
      lostGiven(syntax.givens?.(original.test), syntax.givens?.(test), licence),
  );
  const test = tests[faults.indexOf(undefined)];
  if (!test) return { status: 'refused', reason: faults[0] ?? 'the reply held no test' };
  // A value that was corrected after seeing the code's answer is that answer, and no longer an inference.
  const basis = licence.may === 'expectation' ? 'observed' : original.basis;
  return {
    status: 'healed',
    candidate: { symbol: original.symbol, basis, test, healed: true, shares: original.shares },
  };
}

/** Code that does not parse has never run, so its repair cannot have been bent to a result. */
export async function healSyntax(
  site: Site,
  model: Model,
  symbol: CodeSymbol,
  broken: { code: string; message: string },
): Promise<Candidate[]> {
  const tests = await askForRepair(
    site,
    model,
    symbol,
    broken.code.slice(0, 3000),
    `It does not parse: ${broken.message}`,
  );
  return (tests ?? []).map((test) => ({ symbol, basis: 'inferred', test, healed: true }));
}

async function askForRepair(
  site: Site,
  model: Model,
  symbol: CodeSymbol,
  code: string,
  problem: string,
): Promise<TestCode[] | undefined> {
  const content = [
    await describeSymbol(site, symbol, 'hidden'),
    await testTemplate(site, symbol),
    `The test to fix:\n${fenced(code)}`,
    `What is wrong:\n${problem}`,
  ].join('\n\n');
  const reply = await model.ask({
    system: promptFile('judge/prompts/heal.md'),
    messages: [{ role: 'user', content }],
    maxOutputTokens: 700,
    signal: site.workplace.signal,
  });
  if (reply.status === 'unavailable') return undefined;
  if (reply.status === 'declined') return [];
  return readTests(site, symbol, reply.text).tests.map(({ test }) => test);
}
