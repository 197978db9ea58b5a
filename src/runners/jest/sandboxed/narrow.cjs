// Has jest skip the tests that are not selected. `--testNamePattern` would hold for all files, and ignores case.
const { isSelected } = require('../../node/sandboxed/selection.cjs');

const wrapped = new Set();

/** `testRunner` is the module that runs one file's tests. Any other than jest-circus still runs all of them. */
function narrowTestRunner(testRunner, getSelection) {
  if (wrapped.has(testRunner) || !testRunner.includes('jest-circus')) return;
  wrapped.add(testRunner);
  const exported = require(testRunner);
  const runFile = exported.default ?? exported;
  require.cache[testRunner].exports = (globalConfig, config, environment, runtime, file, ...rest) => {
    const ownHandler = environment.handleTestEvent;
    environment.handleTestEvent = function (event, state) {
      if (event.name === 'run_start')
        skipOthers(state.rootDescribeBlock, [], (titles) => isSelected(getSelection(), file, titles));
      return ownHandler?.call(this, event, state);
    };
    return runFile(globalConfig, config, environment, runtime, file, ...rest);
  };
}

function skipOthers(block, suite, keeps) {
  for (const child of block.children) {
    const titles = [...suite, child.name];
    if (child.type === 'describeBlock') skipOthers(child, titles, keeps);
    else if (!keeps(titles)) child.mode = 'skip';
  }
}

module.exports = { narrowTestRunner };
