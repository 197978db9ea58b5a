import type { Failure } from '../../contracts/results.js';
import type { RunEnvironment } from '../../contracts/run-environment.js';
import type { Box, Exit } from '../../contracts/sandbox.js';
import type { CallOutcome, CallResult } from '../../contracts/worker.js';
import { cleanText, toFailure } from '../process/failure.js';
import { effectText } from '../process/probe-log.js';
import type { Death } from './process.js';
import type { WorkerResult } from './protocol.js';

export function toCallResult(reported: WorkerResult, box: Box, runEnvironment: RunEnvironment): CallResult {
  const result = withoutSecrets(reported, box);
  const effect = result.effect && { effect: effectText(result.effect, box) };
  return { ...result, ...effect, outcome: toOutcome(result.outcome, box, runEnvironment) };
}

/** The result of the evaluation during which the process died. */
export function resultOfDeath(
  death: Death,
  limitMs: number,
  box: Box,
  runEnvironment: RunEnvironment,
): CallResult {
  const cause = cleanText(causeOf(death.exit), box);
  if (!death.started) {
    const message = `Ghost's worker did not start: ${cause}`;
    const environment = `${message}\nRun \`ghost doctor\` to check ${runEnvironment.toolchain.interpreter}.`;
    return failedImport({ kind: 'crash', message, frames: [], environment });
  }
  if (death.importing !== undefined) {
    const what = death.hung ? 'did not finish.' : `ended the process: ${cause}`;
    const message = `Importing ${death.importing} ${what}`;
    return failedImport({ kind: death.hung ? 'timeout' : 'crash', message, frames: [] });
  }
  const message = `The call ended the process: ${cause}`;
  return {
    outcome: death.hung ? { status: 'timed-out', limitMs } : { status: 'crashed', message },
    branches: [],
  };
}

/** What a call gave or compared goes into tests and into the inputs of later calls, where a secret must not. */
function withoutSecrets(result: WorkerResult, box: Box): WorkerResult {
  const { observation, compared, patterns, ...rest } = result;
  const text = JSON.stringify([observation, compared, patterns]);
  return box.env.mask(text) === text ? result : { ...rest, effect: rest.effect ?? 'uses a secret of .env' };
}

function toOutcome(outcome: WorkerResult['outcome'], box: Box, runEnvironment: RunEnvironment): CallOutcome {
  if (outcome.status === 'returned') return { ...outcome, shown: cleanText(outcome.shown, box) };
  if (outcome.status === 'crashed') return { ...outcome, message: cleanText(outcome.message, box) };
  if (outcome.status === 'timed-out') return outcome;
  const { error, ...rest } = outcome;
  return { ...rest, failure: toFailure(error, box, runEnvironment) };
}

function failedImport(failure: Failure): CallResult {
  return { outcome: { status: 'unusable', stage: 'import', failure }, branches: [] };
}

function causeOf(exit: Exit): string {
  if (exit.status === 'out-of-memory' || exit.output.includes('out of memory'))
    return 'it ran out of memory.';
  if (exit.status === 'too-much-output') return 'it wrote too much.';
  const status = exit.status === 'exited' ? `it exited with status ${exit.code}.` : 'it was stopped.';
  return `${status}\n${exit.output.slice(-1000)}`;
}
