import type { Box, Exit } from '../sandbox/contract.js';
import { cleanText, toFailure } from './failure.js';
import type { Failure } from './outcome.js';
import { effectText } from './probe-log.js';
import type { CallOutcome, CallResult } from './worker-contract.js';
import type { Death } from './worker-process.js';
import type { WorkerResult } from './worker-protocol.js';
import type { Workplace } from './workplace.js';

export function toCallResult(reported: WorkerResult, box: Box, workplace: Workplace): CallResult {
  const result = withoutSecrets(reported, box);
  const effect = result.effect && { effect: effectText(result.effect, box) };
  return { ...result, ...effect, outcome: toOutcome(result.outcome, box, workplace) };
}

/** The result of the evaluation during which the process died. */
export function resultOfDeath(death: Death, limitMs: number, box: Box, workplace: Workplace): CallResult {
  const cause = cleanText(causeOf(death.exit), box);
  if (!death.started) {
    const message = `Ghost's worker did not start: ${cause}`;
    const environment = `${message}\nRun \`ghost doctor\` to check ${workplace.toolchain.interpreter}.`;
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

function toOutcome(outcome: WorkerResult['outcome'], box: Box, workplace: Workplace): CallOutcome {
  if (outcome.status === 'returned') return { ...outcome, shown: cleanText(outcome.shown, box) };
  if (outcome.status === 'crashed') return { ...outcome, message: cleanText(outcome.message, box) };
  if (outcome.status === 'timed-out') return outcome;
  const { error, ...rest } = outcome;
  return { ...rest, failure: toFailure(error, box, workplace) };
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
