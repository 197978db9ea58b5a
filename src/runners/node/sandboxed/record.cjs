// Records which of the project's functions each test calls, by V8's own counters.
// See `ran` and `loaded` in runners/process/runner-message.ts.
const { statSync } = require('node:fs');
const { performance } = require('node:perf_hooks');
const { watchStarts } = require('./other-processes.cjs');
const { toProjectFile, watchReads } = require('./reads.cjs');
const { send } = require('./report.cjs');
const { ScriptFunctions } = require('./script-functions.cjs');

const now = performance.now.bind(performance);
const { GHOST_RECORD: coldRoot, GHOST_REPORT: report } = process.env;
/** Most of what Ghost reads of a report. */
const maxReportBytes = 96 * 1024 * 1024;
/** Reading the counters takes a millisecond or more. Past this allowance, quick tests share one reading. */
const freeMs = 100;
const shareOfRun = 0.1;

/**
 * Starts before any file of the project loads. Gives nothing if Ghost did not ask. `root` comes from a warm job.
 * `prepare` runs at full speed, before calls are counted. The modules that it may use, such as a transformer, count as read.
 * In a run of the live comparison, its runtime hears of the tests instead.
 */
function startRecording(root = coldRoot, prepare) {
  if (process.env.GHOST_LIVE) return require('../live/runtime.cjs').testFollower;
  return root && process.features.inspector ? new Recorder(root, prepare) : undefined;
}

/** A test is `{ file, titles }`. What runs before the first one counts for all. */
class Recorder {
  /** By test file, the scopes that the counters hold now. */
  scopes = new Map([[undefined, [[]]]]);
  /** By path, the `ScriptFunctions` of each script that was made of it. */
  modules = new Map();
  latest = undefined;
  running = 0;
  startedAt = now();
  spentMs = 0;

  constructor(root, prepare) {
    this.root = root;
    this.reads = watchReads(root);
    // What was started for one test may serve those that follow.
    this.hasStartedOthers = watchStarts();
    prepare?.();
    this.tools = prepare ? Object.keys(require.cache).filter((path) => toProjectFile(root, path)) : [];
    this.session = new (require('node:inspector').Session)();
    this.session.connect();
    this.ask('enable');
    this.ask('startPreciseCoverage', { callCount: true, detailed: false });
    // Drops what an earlier job of this process has counted.
    this.ask('takePreciseCoverage');
  }

  /** For a process that runs one test file at a time: what has no other owner is this file's. */
  belongTo(file) {
    this.file = file;
    return this;
  }

  beginTest(file, titles) {
    // Set-up of the suites that it enters has run since the last test began. So has any test that is still running.
    const entered = this.running++ > 0 ? [] : findEnteredSuite(this.latest, { file, titles });
    if (entered && this.latest) this.count(file, entered);
    if (!this.latest || this.spentMs < freeMs + shareOfRun * (now() - this.startedAt)) this.flush();
    this.count(file, this.running > 1 ? [] : titles);
    this.latest = { file, titles };
  }

  endTest() {
    this.running = Math.max(0, this.running - 1);
  }

  finish() {
    this.flush();
    const reads = [...this.stop(), ...this.tools];
    if (this.isIncomplete) return;
    const modules = [...this.modules].map(([path, scripts]) => [
      path,
      [...new Set([...scripts.values()].flatMap((script) => script.listNames()))],
    ]);
    send('loaded', { file: this.file, modules: Object.fromEntries(modules), reads });
  }

  /** Gives the files that were read. */
  stop() {
    this.ask('stopPreciseCoverage');
    this.session.disconnect();
    return this.reads.stop();
  }

  count(file, titles) {
    if (!this.scopes.has(file)) this.scopes.set(file, []);
    this.scopes.get(file).push(titles);
  }

  flush() {
    const from = now();
    const scripts = this.ask('takePreciseCoverage')?.result;
    this.isIncomplete ||= !scripts || statSync(report).size > maxReportBytes;
    if (!this.isIncomplete) {
      const loaded = this.modules.size;
      const stretch = { functions: this.listCalled(scripts), isOpaque: this.hasStartedOthers() };
      // A module that one test loads is there for all that follow, with what it computed as it loaded.
      if (this.modules.size > loaded) this.count(undefined, []);
      for (const [file = this.file, scopes] of this.scopes) send('ran', { file, scopes, ...stretch });
    }
    this.scopes = new Map();
    this.spentMs += now() - from;
  }

  listCalled(scripts) {
    const called = {};
    for (const { scriptId, url, functions } of scripts) {
      const path = toProjectFile(this.root, url.split('?')[0]);
      if (!path) continue;
      if (!this.modules.has(path)) this.modules.set(path, new Map());
      const known = this.modules.get(path);
      if (!known.has(scriptId)) known.set(scriptId, new ScriptFunctions());
      called[path] = [...(called[path] ?? []), ...known.get(scriptId).listCalled(functions)];
    }
    return called;
  }

  ask(method, parameters) {
    let answer;
    this.session.post(`Profiler.${method}`, parameters, (_error, result) => {
      answer = result;
    });
    return answer;
  }
}

/** The titles of the outermost suite that holds `test` and not `earlier`, if there is one. */
function findEnteredSuite(earlier, test) {
  if (earlier?.file !== test.file) return [];
  const around = earlier.titles.slice(0, -1);
  const depth = test.titles.slice(0, -1).findIndex((title, at) => title !== around[at]);
  return depth < 0 ? undefined : test.titles.slice(0, depth + 1);
}

module.exports = { startRecording };
