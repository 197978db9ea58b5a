import { homedir } from 'node:os';
import { readJUnit } from '../../node/sandboxed/junit.mjs';
import { readPrintedError } from '../../node/sandboxed/printed-error.mjs';
import { toNamePattern } from '../../node/sandboxed/selection.cjs';

const progress = /^((?: {2})*)(.+?) \.\.\.(?: (ok|FAILED|ignored)\b.*)?$/;
const uncaught = /\(uncaught error\)\n(error: [\s\S]*?)\nThis error was not caught/;
const ofSteps = /^\d+ test steps? failed/;

export function fileArguments(file, report) {
  // The watch on a test's effects cannot see a function that is imported by name from one of Node's modules.
  const root = process.env.GHOST_PROJECT_ROOT;
  const denied = root
    ? ['--deny-run', ...[root, homedir()].map((path) => `--deny-write=${path.replaceAll(',', ',,')}`)]
    : [];
  return [...denied, `--junit-path=${report}`, file];
}

/** Deno cannot address a step, so the whole test around it runs. */
export const filterArguments = (tests) => [
  `--filter=/${toNamePattern(tests.map(([outermost]) => outermost))}/`,
];

/** The first error that `deno check` printed. */
export function readTypeError(output) {
  const [text] = /^(?:error: )?TS\d+ \[ERROR\]: [\s\S]*?^ +at .*$/m.exec(output) ?? [];
  return text && readPrintedError(text);
}

export const lastWords = (output) => output.replace(/^running \d+ tests? from .*\n/m, '');

export function follower(tell) {
  const open = [];
  let [previous, inOutput] = [undefined, false];
  return (line) => {
    if (/^-+ (?:[\w-]+ )?output (?:end )?-+$/.test(line)) inOutput = !line.includes(' end ');
    const [, indent, name, status] = (!inOutput && line !== previous && progress.exec(line)) || [];
    if (!name) return;
    previous = line;
    open.length = Math.min(open.length, indent.length / 2);
    const test = { name, suite: [...open] };
    open.push(name);
    if (status === 'ok') tell('result', { ...test, status: 'passed', provisional: true });
    tell('start', status ? {} : test);
  };
}

/** Nothing if the process died before its end. */
export function conclude({ xml, output, began, code }) {
  if (xml) {
    const printed = uncaught.exec(output)?.[1];
    return { results: toResults(readJUnit(xml)), error: printed && readPrintedError(printed) };
  }
  const complaint = /^error: [\s\S]*/m.exec(output)?.[0].replace(/\nStack backtrace:[\s\S]*/, '');
  if (began || !complaint) return code === 0 && !output.includes('running ') ? { results: [] } : undefined;
  // Deno resolves and parses a file's imports before it runs any.
  const error = readPrintedError(complaint);
  const isOfFile = error.frames.length > 0 || /file:\/\/.*\.[cm]?[jt]sx?\b|cached-only/.test(complaint);
  return isOfFile ? { results: [], error } : { broken: complaint };
}

/** A step is named after the tests around it. Its failure is not also theirs. */
function toResults(cases) {
  const names = new Set(cases.map(({ name }) => name));
  const pathOf = (name) => {
    const parts = name.split(' > ');
    const at = parts.findLastIndex((_, count) => count > 0 && names.has(parts.slice(0, count).join(' > ')));
    return at < 0 ? [name] : [...pathOf(parts.slice(0, at).join(' > ')), parts.slice(at).join(' > ')];
  };
  return cases.flatMap(({ name, status, failure }) => {
    if (ofSteps.test(failure?.text ?? '')) return [];
    const suite = pathOf(name);
    // After an uncaught error, the tests that were left are cancelled.
    if (failure?.message === 'Cancelled') return [{ name: suite.pop(), suite, status: 'skipped' }];
    return [{ name: suite.pop(), suite, status, error: failure && describeFailure(failure) }];
  });
}

function describeFailure({ text, message }) {
  const error = readPrintedError(text || message || 'The test failed.');
  return { ...error, timeout: /^Promise resolution is still pending|^Test timed out/.test(error.message) };
}
