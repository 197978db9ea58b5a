// Holds a spare Node, before it has read anything of the project, until spare-node.mjs sends the variables of a job.
const { closeSync, readFileSync } = require('node:fs');

const { GHOST_SPARE: preloads } = process.env;

// A thread, or a process that a test forks, inherits Node's flags and must not wait.
if (preloads) {
  delete process.env.GHOST_SPARE;
  process.execArgv.splice(0, 2);
  for (const name of JSON.parse(preloads)) require(name);
  const variables = readFileSync(3, 'utf8');
  closeSync(3);
  if (!variables) process.exit();
  Object.assign(process.env, JSON.parse(variables));
}
