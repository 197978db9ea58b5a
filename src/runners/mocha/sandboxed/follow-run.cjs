// Narrows mocha's tree of tests to those that are asked for, and records what becomes of each.
const { setTimeout } = require('node:timers');
const { startRecording } = require('../../node/sandboxed/record.cjs');
const { describe, parseStack, lingerMs, send } = require('../../node/sandboxed/report.cjs');
const { isSelected, readSelection } = require('../../node/sandboxed/selection.cjs');
const { saveSummary, summary } = require('./summary.cjs');

const { stringify } = JSON;
const exit = process.exit.bind(process);
const selection = readSelection();
const recorder = startRecording();

/** Call it before any file loads. `chosen` comes from choose-files.cjs. */
function followRun(mocha, job, chosen, currentFile) {
  const fileOf = trackFiles(mocha.suite, chosen, currentFile);
  const record = new RunRecord(chosen, fileOf);
  // mocha would otherwise cut the paths in a stack short.
  mocha.options.fullStackTrace = true;
  mocha.options.fullTrace = true;
  if (chosen.wanted.length === 0) {
    summary.isFinished = true;
    saveSummary(job);
    exit(0);
  }
  const finish = () => {
    if (!summary.isFinished) recorder?.finish();
    Object.assign(summary, record.conclude(), { isFinished: true });
    saveSummary(job);
  };
  // A root hook may end the process once all tests are through.
  process.on('exit', () => record.isThrough() && !summary.isFinished && finish());

  mocha.reporter(function GhostReporter(runner) {
    runner.on('start', () => record.begin(mocha.suite, mocha.options));
    runner.on('suite', (suite) => record.enter(suite));
    runner.on('test', (test) => record.enter(test));
    runner.on('test', (test) => {
      // One test runs at a time, and one that is tried again or loses its hook has no end.
      recorder?.endTest();
      recorder?.beginTest(fileOf(test), listTitles(test));
    });
    runner.on('pass', (test) => record.add(test, 'passed'));
    runner.on('pending', (test) => record.add(test, 'skipped'));
    runner.on('fail', (runnable, thrown) => record.fail(runnable, thrown));
    runner.on('end', finish);
    // Comes after the global teardown.
    this.done = (failures, proceed) => {
      setTimeout(() => exit(Math.min(failures, 255)), lingerMs).unref();
      proceed(failures);
    };
    record.noteDeclared(mocha.suite);
  });
}

/**
 * Gives the file of a test, suite or hook, or nothing for a root hook. mocha's own `file` is the one that it was
 * loading, which is wrong when one spec file imports another.
 */
function trackFiles(root, { collected, wanted }, currentFile) {
  const files = new Map();
  for (const method of ['addSuite', 'addTest']) {
    const add = root[method];
    root[method] = function (child) {
      const callers = parseStack(new Error().stack).map(({ file }) => file);
      const file =
        callers.find((caller) => wanted.includes(caller)) ??
        currentFile() ??
        callers.find((caller) => collected.includes(caller));
      files.set(child, file ?? wanted[0]);
      return add.call(this, child);
    };
  }
  return (node) => {
    // A test that is tried again is a copy.
    let top = node.retriedTest?.() ?? node;
    while (top.parent && !top.parent.root) top = top.parent;
    return files.get(top) ?? (top.type === 'test' ? top.file : undefined);
  };
}

function listTitles(node) {
  return node.parent ? [...listTitles(node.parent), node.title] : [];
}

function nameTest(test) {
  return { name: test.title, suite: listTitles(test.parent) };
}

function collectTests(suite) {
  return [...suite.tests, ...suite.suites.flatMap(collectTests)];
}

class RunRecord {
  /** The tests of the wanted files that are declared, and those of them that mocha means to run. */
  declared = [];
  planned = [];
  /** By test. */
  results = new Map();
  /** Failures that belong to no test, as `{ file, error }`. */
  errors = [];
  entered = new Set();
  running = undefined;
  failedElsewhere = false;

  constructor({ wanted, run }, fileOf) {
    Object.assign(this, { wanted, run, fileOf });
  }

  isWanted(test) {
    const file = this.fileOf(test);
    return this.wanted.includes(file) && isSelected(selection, file, listTitles(test));
  }

  noteDeclared(root) {
    this.declared = collectTests(root).filter((test) => this.isWanted(test));
  }

  /** By now mocha has dropped what a `.only` excludes. */
  begin(root, { grep, invert }) {
    const keeps = (test) => {
      const file = this.fileOf(test);
      return this.run.includes(file) && isSelected(selection, file, listTitles(test));
    };
    const prune = (suite) => {
      suite.tests = suite.tests.filter(keeps);
      suite.suites.forEach(prune);
    };
    prune(root);
    this.planned = collectTests(root).filter((test) => this.isWanted(test));
    for (const test of this.planned)
      if (grep && grep.test(test.fullTitle()) === Boolean(invert)) this.add(test, 'skipped');
    // A root hook that hangs is laid at the first file.
    this.turnTo(this.wanted[0]);
  }

  turnTo(file) {
    if (file === this.running || !this.wanted.includes(file)) return;
    if (this.running) send('pause', { file: this.running });
    this.running = file;
    send('start', { file });
  }

  enter(node) {
    const file = this.fileOf(node);
    this.entered.add(file);
    this.turnTo(file);
    if (node.type === 'test' && this.isWanted(node)) send('start', { file, ...nameTest(node) });
  }

  add(test, status, error) {
    const key = test.retriedTest?.() ?? test;
    if (!this.isWanted(test) || this.results.get(key)?.error) return;
    const result = { ...nameTest(test), status, error };
    this.results.set(key, result);
    send('result', { file: this.fileOf(test), ...result, provisional: true });
  }

  fail(runnable, thrown) {
    const error = { ...describe(thrown), timeout: /^Timeout of \d+ms exceeded/.test(thrown?.message) };
    const isEachHook = runnable.type === 'hook' && / each" hook/.test(runnable.title);
    const owner = isEachHook ? (runnable.ctx?.currentTest ?? runnable) : runnable;
    const file = this.fileOf(owner);
    if (file && !this.wanted.includes(file)) this.failedElsewhere = true;
    else if (runnable.type === 'test') this.add(runnable, 'failed', error);
    else {
      const titled = { ...error, message: `${error.message}\nIn: ${listTitles(runnable).join(' > ')}` };
      for (const one of file ? [file] : this.wanted) this.errors.push({ file: one, error: titled });
    }
  }

  /** The planned tests that have no result. They are told by title, since an older mocha hides which a copy is of. */
  missing() {
    const keyOf = (test) => stringify([this.fileOf(test), ...listTitles(test)]);
    const counts = new Map();
    for (const test of this.results.keys()) counts.set(keyOf(test), (counts.get(keyOf(test)) ?? 0) + 1);
    return this.planned.filter((test) => {
      const left = counts.get(keyOf(test)) ?? 0;
      counts.set(keyOf(test), left - 1);
      return left <= 0;
    });
  }

  isThrough() {
    return this.planned.length > 0 && this.missing().length === 0;
  }

  conclude() {
    const missing = this.missing();
    const reports = Object.fromEntries(this.wanted.map((file) => [file, this.reportOn(file, missing)]));
    const neverBegan = (file) =>
      !this.entered.has(file) &&
      reports[file].errors.length === 0 &&
      missing.some((test) => this.fileOf(test) === file);
    const postponed = this.wanted.every(neverBegan) ? [] : this.wanted.filter(neverBegan);
    for (const file of postponed) delete reports[file];
    if (postponed.includes(this.running)) send('pause', { file: this.running });
    return { reports, postponed, failedElsewhere: this.failedElsewhere };
  }

  reportOn(file, missing) {
    const isOfFile = (test) => this.fileOf(test) === file;
    const lost = missing.filter(isOfFile);
    const planned = new Set(this.planned);
    const excluded = this.declared.filter((test) => isOfFile(test) && !planned.has(test));
    const leftOut = [];
    if (lost.length > 0) {
      const reason = `${listTests(lost)} did not run, since mocha stopped at a failure.\nMend that failure first.`;
      leftOut.push({ reason, excused: false });
    }
    if (excluded.length > 0)
      leftOut.push({
        reason: `${listTests(excluded)} did not run, because of a \`.only\`.\nRemove it.`,
        excused: true,
      });
    return {
      results: [...this.results].filter(([test]) => isOfFile(test)).map(([, result]) => result),
      errors: this.errors.filter((one) => one.file === file).map(({ error }) => error),
      leftOut,
    };
  }
}

function listTests([first, ...others]) {
  return `"${first.title}"${others.length > 0 ? ` and ${others.length} more` : ''}`;
}

module.exports = { followRun };
