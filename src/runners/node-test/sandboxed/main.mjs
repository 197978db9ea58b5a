// Usage: main.mjs NODE_FLAGS FILE...
// `node --test` hears from a file only when its event loop turns, and so could not name a test that blocks.
import { readFileSync } from 'node:fs';
import { describeStatus, failFile, send } from '../../node/sandboxed/report.cjs';
import { exitAsCrashed, runEachFile, runProcess } from '../../node/sandboxed/run-process.mjs';
import { findMissing, readSelection, toNamePattern } from '../../node/sandboxed/selection.cjs';

const [flags, ...files] = process.argv.slice(2);
const reporter = new URL('./reporter.mjs', import.meta.url).href;
const selection = readSelection();

await runEachFile(files, runSelected);

async function runSelected(file) {
  const wanted = selection[file];
  // Node 20 matches a test's own name alone.
  const results = await runFile(
    file,
    wanted?.map((titles) => titles.at(-1)),
  );
  // A subtest runs only inside the tests around it.
  const around = findMissing(wanted, results).flatMap((titles) => titles.slice(0, -1));
  if (around.length > 0) await runFile(file, around);
}

/** Gives the results that the file reported. With `names`, only the tests of those names run. */
async function runFile(file, names) {
  const earlier = messagesAbout(file).length;
  send('start', { file });
  const filter = names ? [`--test-name-pattern=${toNamePattern(names)}`] : [];
  const args = [
    '--enable-source-maps',
    ...JSON.parse(flags),
    ...filter,
    '--import',
    reporter,
    `--test-reporter=${reporter}`,
    file,
  ];
  const { code, output } = await runProcess(process.execPath, args, {
    env: { ...process.env, GHOST_TEST_FILE: file },
  });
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
