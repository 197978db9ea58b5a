// Runs each file in a Node of its own.
// `node --test` hears from a file only when its event loop turns, and so could not name a test that blocks.
import { readFileSync } from 'node:fs';
import { describeStatus, failFile, send } from '../../node/sandboxed/report.cjs';
import { exitAsCrashed, runEachFile } from '../../node/sandboxed/run-process.mjs';
import { findMissing, readSelection, toNamePattern } from '../../node/sandboxed/selection.cjs';
import { runNode } from '../../node/sandboxed/spare-node.mjs';

const reporter = new URL('./reporter.mjs', import.meta.url).href;

/** `plain` and `compiling` are Node's flags: the second for a run that has a file of TypeScript or JSX. */
export function runFiles({ plain, compiling }, files) {
  const flags = files.some((file) => /\.(?:[cm]?ts|[jt]sx)$/.test(file)) ? compiling : plain;
  const selection = readSelection();
  return runEachFile(files, (file) => runSelected(flags, file, selection[file]));
}

/** With `names`, only the tests of those names run. */
export function toCommand(flags, file, names) {
  const filter = names ? [`--test-name-pattern=${toNamePattern(names)}`] : [];
  const reporting = ['--import', reporter, `--test-reporter=${reporter}`];
  return {
    args: ['--enable-source-maps', ...flags, ...filter, ...reporting, file],
    preloads: ['node:test', 'node:assert'],
  };
}

async function runSelected(flags, file, wanted) {
  // Node 20 matches a test's own name alone.
  const results = await runFile(
    flags,
    file,
    wanted?.map((titles) => titles.at(-1)),
  );
  // A subtest runs only inside the tests around it.
  const around = findMissing(wanted, results).flatMap((titles) => titles.slice(0, -1));
  if (around.length > 0) await runFile(flags, file, around);
}

/** Gives the results that the file reported. */
async function runFile(flags, file, names) {
  const earlier = messagesAbout(file).length;
  send('start', { file });
  const { code, output } = await runNode(toCommand(flags, file, names), { GHOST_TEST_FILE: file });
  const messages = messagesAbout(file).slice(earlier);
  if (!messages.some(({ type }) => type === 'done')) await exitAsCrashed(code, output);
  // As when a test's own `exit` listener throws.
  if (code !== 0 && !messages.some(({ error }) => error))
    failFile(file, describeStatus('node', code, output));
  return messages.filter(({ type }) => type === 'result');
}

function messagesAbout(file) {
  const mention = `"file":${JSON.stringify(file)}`;
  // The last line may be half written by the process of another file.
  const lines = readFileSync(process.env.GHOST_REPORT, 'utf8').split('\n').slice(0, -1);
  return lines
    .filter((line) => line.includes(mention))
    .map((line) => JSON.parse(line))
    .filter((message) => message.file === file);
}
