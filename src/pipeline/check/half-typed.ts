/** A test file that cannot load because it imports a half-typed file says nothing about the code. */
import type { CodeIndex } from '../../analyse/code-index.js';
import type { LeftOut, TestResult } from '../../contracts/results.js';
import { describe } from '../../runners/process/describe-failure.js';
import { isHalfTyped } from '../../select/beyond-the-graph.js';
import { sourceOf } from '../../suite/suite.js';
import type { Session } from '../session.js';
import { type CheckRequest, reviewBase } from './request.js';

const syntaxError = /syntax|indentation|pars(e|ing)|transform|unexpected/i;

export function setAsideHalfTyped(
  { index }: Session,
  request: CheckRequest,
  failed: TestResult[],
): { waiting: LeftOut[]; rest: TestResult[] } {
  // Work that is up for review is not half typed.
  if (reviewBase(request)) return { waiting: [], rest: failed };
  const waiting: LeftOut[] = [];
  const rest: TestResult[] = [];
  for (const result of failed) {
    const { file } = result;
    const broken = halfTypedCause(index, request, result);
    if (!broken) {
      rest.push(result);
      continue;
    }
    const reason =
      broken === file ? `${index.problem(broken)}` : `it needs ${broken}, and ${index.problem(broken)}`;
    waiting.push({ file, reason, excused: false });
  }
  return { waiting, rest };
}

function halfTypedCause(
  index: CodeIndex,
  { changed, asSaved }: CheckRequest,
  result: TestResult,
): string | undefined {
  if (result.kind !== 'file-failed' || !syntaxError.test(describe(result.outcome.failure))) return undefined;
  const { file, outcome } = result;
  const suspects = [
    ...outcome.failure.frames.map((frame) => frame.file),
    ...index.graph.dependencies(file),
    sourceOf(index, file) ?? file,
    ...[...changed.keys()].filter(
      (path) => isHalfTyped(index, path) && index.graph.dependents(path).includes(file),
    ),
  ];
  // Where the daemon has a version that parsed, that is what ran.
  return suspects.find((path) => isHalfTyped(index, path) && (asSaved || !index.bytes(path)));
}
