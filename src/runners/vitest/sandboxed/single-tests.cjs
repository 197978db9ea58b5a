// Skips the tests that Ghost did not ask for. A name pattern could not tell `a b > c` from `a > b c`.
const { isSelected, readSelection } = require('../../node/sandboxed/selection.cjs');
const { readJob } = require('./job.cjs');
const { readTestId } = require('./results.cjs');

/** Gives a function for the file's task once it is collected, or nothing if the file runs whole. */
function selectTests(file) {
  const selection = readJob().only ?? readSelection();
  if (!selection[file]) return undefined;

  function skipUnselected(task) {
    const { suite, name } = readTestId(task);
    const isKept = task.tasks
      ? task.tasks.map(skipUnselected).includes(true)
      : isSelected(selection, file, [...suite, name]);
    if (!isKept) task.mode = 'skip';
    return isKept;
  }

  return (fileTask) => {
    for (const task of fileTask.tasks) skipUnselected(task);
  };
}

module.exports = { selectTests };
