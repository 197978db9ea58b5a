const { stripVTControlCharacters } = require('node:util');
const {
  compilerFrames,
  describe,
  failFile,
  parseStack,
  send,
  unwrittenSnapshot,
} = require('../../node/sandboxed/report.cjs');
const { isSelected } = require('../../node/sandboxed/selection.cjs');
const { selectTests } = require('./follow-files.cjs');

module.exports = class GhostReporter {
  static selection = {};
  static run = newRun();

  static reset(selection = {}) {
    GhostReporter.selection = selection;
    selectTests(selection);
    GhostReporter.run = newRun();
  }

  onTestFileStart({ path }) {
    GhostReporter.run.files.push(path);
    send('start', { file: path });
  }

  /** From jest 29.6 on. Before that, a hang is laid at the file. */
  onTestCaseStart({ path }, { title, ancestorTitles }) {
    if (isSelected(GhostReporter.selection, path, [...ancestorTitles, title]))
      send('start', { file: path, name: title, suite: ancestorTitles });
  }

  onTestCaseResult({ path }, result) {
    send('result', { ...toResult(path, result), provisional: true });
  }

  onTestFileResult({ path }, { testResults, testExecError, failureMessage }) {
    const wasAsked = ({ status, name, suite }) =>
      status !== 'skipped' || isSelected(GhostReporter.selection, path, [...suite, name]);
    const results = testResults.map((result) => toResult(path, result)).filter(wasAsked);
    for (const result of results) send('result', result);
    if (testExecError || results.some(({ error }) => error)) GhostReporter.run.hasFailed = true;
    if (testExecError) failFile(path, describeFailure(testExecError, testExecError.stack || failureMessage));
    send('done', { file: path });
  }

  onRunComplete(_contexts, { snapshot }) {
    // An obsolete snapshot says nothing of the code. One that differs has failed its test already.
    snapshot.failure = false;
    GhostReporter.run.isComplete = true;
    send('end');
  }

  getLastError() {}
};

function newRun() {
  return { files: [], hasFailed: false, isComplete: false };
}

function toResult(file, { title, ancestorTitles, status, failureDetails, failureMessages }) {
  const names = { file, name: title, suite: ancestorTitles };
  if (status !== 'failed') return { ...names, status: status === 'passed' ? status : 'skipped' };
  return { ...names, status, error: describeFailure(failureDetails?.[0], failureMessages[0]) };
}

/** An error loses all but its own fields on the way from a worker, so jest's text of it is read too. */
function describeFailure(detail, formatted) {
  const text = stripVTControlCharacters(String(formatted ?? '').slice(0, 200_000));
  const [head] = text.split(/\n {2,8}at /, 1);
  const [label = '', type] = /^(\w*(?:Error|Exception))(?: \[\w+\])?: /m.exec(head) ?? [];
  const printed = head.slice(head.indexOf(label) + label.length);
  const known = detail?.message ? describe(detail) : { type, message: printed, assertion: false };
  const message = stripVTControlCharacters(known.message);
  const fromAssert = detail?.code === 'ERR_ASSERTION' || /^assert[.(]/.test(text);
  const timeout = /^thrown: "Exceeded timeout of|Async callback was not invoked within/.test(message);
  return {
    assertion:
      known.assertion || fromAssert || detail?.matcherResult !== undefined || /^expect[.(]/.test(message),
    timeout,
    type: known.type ?? type,
    message: timeout ? message.split('\n')[0].replace('thrown: "', '') : message,
    frames: [...compilerFrames(message), ...parseStack(text)],
    environment: /New snapshot was not written/.test(message) ? unwrittenSnapshot : undefined,
  };
}
