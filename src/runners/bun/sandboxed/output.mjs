import { readJUnit } from '../../node/sandboxed/junit.mjs';
import { readPrintedError } from '../../node/sandboxed/printed-error.mjs';
import { toNamePattern } from '../../node/sandboxed/selection.cjs';
import { startMark } from './mark.mjs';

const ended = /^\((pass|fail|skip|todo)\) (.*?)(?: \[[\d.]+m?s\])?$/;
const unhandled = /^# Unhandled error between tests\n-+\n([\s\S]*?)\n-{20,}$/m;
/** What the report calls a hook that failed, and an error outside any test. */
const notATest = /^\((?:unnamed|unhandled error)\)$/;

export const fileArguments = (file, report) => [`--reporter-outfile=${report}`, file];

export const filterArguments = (tests) => [
  `--test-name-pattern=${toNamePattern(tests.map((titles) => titles.join(' ')))}`,
];

/** A few files cannot meet a threshold for coverage, which bunfig.toml may set and no flag lifts. */
export const excuses = (output) => /^File +\| % Funcs/m.test(output);

export const lastWords = (output) => output.split(startMark).at(-1).replace(/^.*\n/, '');

export function follower(tell) {
  let previous;
  return (line) => {
    if (line === previous) return;
    previous = line;
    const [, status, title] = ended.exec(line) ?? [];
    if (line.startsWith(startMark) && line.endsWith('"')) {
      const name = line.slice(startMark.length + 1, -1).replace(/\\(["\\])/g, '$1');
      tell('start', { name, suite: [] });
    } else if (status) {
      const suite = title.split(' > ');
      if (status === 'pass')
        tell('result', { name: suite.pop(), suite, status: 'passed', provisional: true });
      tell('start', {});
    }
  };
}

/** Nothing if the process died before its end. */
export function conclude({ xml, output, began, code }) {
  if (!xml && /^error: regex .* matched 0 tests/m.test(output)) return { results: [] };
  if (!xml && !/^Ran \d+ tests? across/m.test(output))
    return began || code !== 1 || /^\S.*:$/m.test(output) ? undefined : { broken: output };
  const cases = readJUnit(xml).map(({ failure, ...test }) => ({
    ...test,
    error: failure && describeFailure(failure, test, output),
  }));
  const printed = unhandled.exec(output)?.[1];
  const outside = cases.find(({ name, error }) => error && notATest.test(name))?.error;
  return {
    results: cases.filter(({ name }) => !notATest.test(name)),
    error: outside ?? (printed && readPrintedError(printed)),
  };
}

function describeFailure({ type, message, text }, test, output) {
  if (type === 'TimeoutError' && !text)
    return { assertion: false, timeout: true, message: 'The test timed out.', frames: [] };
  const error = readPrintedError(text || printedAbove(test, output));
  const said = text ? { type, message: message || error.message } : {};
  return { ...error, ...said, assertion: error.assertion || (Boolean(text) && type === 'AssertionError') };
}

/** An older Bun leaves the error out of its report. */
function printedAbove({ name, suite }, output) {
  const lines = output.split('\n');
  const end = lines.findIndex(
    (line) => ended.exec(line)?.slice(1).join() === `fail,${[...suite, name].join(' > ')}`,
  );
  const above = lines.slice(0, Math.max(end, 0));
  const own = above.slice(above.findLastIndex((line) => ended.test(line) || line.startsWith(startMark)) + 1);
  const start = own.findIndex((line) => /^(?:error|\w*Error): /.test(line));
  return own.slice(Math.max(start, 0)).join('\n') || 'The test failed.';
}
