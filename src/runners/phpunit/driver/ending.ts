/** Finds the failures that PHPUnit's log does not show, from what it printed and its exit status. */

import type { Executed } from '../../driver/execute.js';
import type { RunnerError } from '../../process/runner-message.js';
import type { Log, LoggedTest } from './teamcity.js';

/** As in `thrown in /shop/Cart.php on line 4` and `1) /shop/Cart.php:4`. */
const place = /(?:^|in |: +|#\d+ |^\d+\) )(\/.*?\.php)(?::|\(| on line )(\d+)/gm;
/** As in `There was 1 risky test:` and `2 tests triggered 1 PHP warning:`. */
const startOfCause = /(Fatal|Parse) error: |^Message: |^There (was|were) |^\d+ tests? triggered /m;

/** The test that the process died in, or else a failure of the file, as under `failOnWarning`. */
export function findUnloggedFailure(log: Log, { ok, output }: Executed): LoggedTest | undefined {
  const printed = output
    .replace(/##teamcity\[.*/g, '')
    .replace(/^(PHPUnit \d|Runtime:|Configuration:).*/gm, '');
  const { current } = log;
  if (current) {
    const error = current.error ?? parseError(printed, 'The test ended the process.');
    return { ...current, status: 'failed', error };
  }
  if (!failedOutsideTests(log, ok, printed)) return undefined;
  return { name: '', title: '', status: 'failed', error: parseError(printed, 'PHPUnit failed the run.') };
}

function failedOutsideTests({ finished, expected }: Log, ok: boolean, printed: string): boolean {
  if (finished.length < (expected ?? 0) && printed.includes('Fatal error: ')) return true;
  if (ok || finished.some(({ error }) => error)) return false;
  // A file whose tests are all in an excluded group fails only because it is run by itself.
  const isOnlyEmpty = /^No tests executed/m.test(printed) && !/^There (was|were) /m.test(printed);
  return !isOnlyEmpty;
}

function parseError(printed: string, summary: string): RunnerError {
  const from = printed.search(startOfCause);
  const said = from < 0 ? `${summary}\n${printed.trim()}` : printed.slice(from);
  const message = said
    .trim()
    .replace(/\n{3,}/g, '\n\n')
    .slice(0, 3000);
  const frames = Array.from(message.matchAll(place), ([, file = '', line]) => ({ file, line: Number(line) }));
  return { assertion: false, message, frames };
}
