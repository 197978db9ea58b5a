// Makes a test of what a call was seen to do.
import type { SourceContext } from '../analyse/source-context.js';
import type { Call } from '../contracts/cases.js';
import type { CodeSymbol } from '../contracts/code-model.js';
import type { Candidate } from '../contracts/generator.js';
import type { CallResult } from '../contracts/worker.js';
import { expectObservation } from '../runners/worker/write-call.js';
import { observeError } from './expected-error.js';

/** An `observed` test of what a call just gave. An incidental crash, or a value with no literal, makes none. */
export function toObservedTest(
  context: SourceContext,
  symbol: CodeSymbol,
  title: string,
  call: Call,
  result: CallResult,
): Candidate | undefined {
  const { outcome } = result;
  const observation = observeError(result, context.source);
  if (!observation || !(outcome.status === 'returned' || (outcome.status === 'raised' && outcome.deliberate)))
    return undefined;
  const found = expectObservation(call, observation);
  return {
    symbol,
    basis: 'observed',
    case: found,
    test: context.syntax.fromCase(title, found, context.placement.dialect),
  };
}
