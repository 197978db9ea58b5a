// Tells which functions of the project a test file leaves uncalled, by V8's own counters.
const { fileURLToPath } = require('node:url');
const { readJob } = require('./job.cjs');

/** Code that runs in another process or thread is not counted here. */
const goesElsewhere = /^node:(child_process|internal\/worker)$/;

/** Gives a function for the end of the file, or nothing if no one asked about this one. */
function countCalls(file) {
  const { coverage } = readJob();
  if (!coverage?.tests.includes(file)) return undefined;
  const session = new (require('node:inspector').Session)();
  const ask = (method, parameters) => {
    let answer;
    session.post(`Profiler.${method}`, parameters, (_error, result) => {
      answer = result;
    });
    return answer;
  };
  session.connect();
  ask('enable');
  ask('startPreciseCoverage', { callCount: true, detailed: false });
  return () => {
    const scripts = ask('takePreciseCoverage')?.result;
    session.disconnect();
    return scripts && !scripts.some(startsOthers)
      ? findUncalled(scripts, new Set(coverage.sources))
      : undefined;
  };
}

function startsOthers({ url, functions }) {
  return (
    goesElsewhere.test(url) &&
    functions.some(({ functionName, ranges }) => ranges[0].count > 0 && /^(spawn|Worker)/.test(functionName))
  );
}

function findUncalled(scripts, sources) {
  const called = new Map();
  for (const { url, functions } of scripts) {
    const source = url.startsWith('file:') ? fileURLToPath(url) : url.split('?')[0];
    if (!sources.has(source)) continue;
    const names = called.get(source) ?? new Map();
    called.set(source, names);
    for (const { functionName, ranges } of functions) {
      // As in `get total` and `Cart.prototype.add`.
      const name = functionName.split(/[ .]/).at(-1);
      names.set(name, names.get(name) || ranges[0].count > 0);
    }
  }
  return Object.fromEntries(
    [...called].map(([source, names]) => [source, [...names.keys()].filter((name) => !names.get(name))]),
  );
}

module.exports = { countCalls };
