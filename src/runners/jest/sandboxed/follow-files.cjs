// Steps in where jest runs one file: to skip the tests that are not selected, and to record those that run.
// `--testNamePattern` would hold for all files, and ignores case. jest's workers load this first.
const Module = require('node:module');
const { startRecording } = require('../../node/sandboxed/record.cjs');
const { isSelected } = require('../../node/sandboxed/selection.cjs');
const { compileAhead } = require('./compile-ahead.cjs');

/** The module that runs one file's tests. Any other than jest-circus runs all of them, unrecorded. */
const circusRunner = /[\\/]jest-circus[\\/](build[\\/])?runner\.js$/;
const preload = `--require=${__filename}`;
const load = Module._load;

/** Only in jest's first process. */
let selection = {};
let recorder;

Module._load = function (request, ...rest) {
  const exported = load.call(this, request, ...rest);
  if (circusRunner.test(request)) return followEachFile(exported.default ?? exported);
  if (request !== 'jest-runtime') return exported;
  if (!exported.default) return recordEachFile(exported);
  return { ...exported, __esModule: true, default: recordEachFile(exported.default) };
};

if (process.execArgv.includes(preload))
  process.execArgv = process.execArgv.filter((flag) => flag !== preload);
else process.execArgv.push(preload);

function selectTests(only) {
  selection = only;
}

/** jest makes a runtime for each file, before the `setupFiles` run. */
function recordEachFile(Runtime) {
  return new Proxy(Runtime, {
    construct(target, values, subclass) {
      const runtime = Reflect.construct(target, values, subclass);
      const [{ testRunner, setupFiles, setupFilesAfterEnv }, , resolver, ...more] = values;
      if (!circusRunner.test(testRunner)) return runtime;
      // The test file's place among the arguments differs between versions.
      const testFiles = more.filter((value) => typeof value === 'string');
      const entries = [...setupFiles, ...setupFilesAfterEnv, ...testFiles];
      const root = process.env.GHOST_RECORD;
      recorder?.stop();
      recorder = startRecording(root, () => compileAhead(entries, { root, runtime, resolver }));
      return runtime;
    },
  });
}

function followEachFile(runFile) {
  return async (globalConfig, config, environment, runtime, file, ...rest) => {
    const ownHandler = environment.handleTestEvent;
    const follow = followEvents(file);
    environment.handleTestEvent = function (event, state) {
      follow(event, state);
      return ownHandler?.call(this, event, state);
    };
    try {
      return await runFile(globalConfig, config, environment, runtime, file, ...rest);
    } finally {
      recorder?.belongTo(file).finish();
      recorder = undefined;
    }
  };
}

function followEvents(file) {
  let watched = new Set();
  recorder?.belongTo(file);
  return ({ name, test }, state) => {
    if (name === 'run_start') {
      const tests = listTests(state.rootDescribeBlock);
      for (const one of tests) if (!isSelected(selection, file, listTitles(one))) one.mode = 'skip';
      // A concurrent test starts before its turn, so that any other may be running its code.
      if (!tests.some(({ concurrent }) => concurrent))
        watched = new Set(tests.filter(({ mode }) => mode !== 'skip'));
    } else if (watched.has(test)) {
      if (name === 'test_start') recorder?.beginTest(file, listTitles(test));
      if (['test_done', 'test_skip', 'test_todo'].includes(name)) recorder?.endTest();
    }
  };
}

function listTests(block) {
  return block.children.flatMap((child) => (child.type === 'describeBlock' ? listTests(child) : child));
}

function listTitles(node) {
  return node.parent ? [...listTitles(node.parent), node.name] : [];
}

module.exports = { selectTests };
