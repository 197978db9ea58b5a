// Usage: main.cjs JEST_PROGRAM ARGUMENT...
const { send } = require('../../node/sandboxed/report.cjs');

// When jest collects none of the files, it leaves without calling any reporter.
process.on('exit', (code) => {
  if (code === 0 && !require.cache[require.resolve('./reporter.cjs')]?.exports.started) send('end');
});
process.argv.splice(1, 1);
require(process.argv[1]);
