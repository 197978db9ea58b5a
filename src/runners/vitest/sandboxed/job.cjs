// The warm process writes each job to a file, which is how vitest's workers learn of it.
const { readFileSync } = require('node:fs');

/** Empty in a cold run. */
function readJob() {
  return process.env.GHOST_JOB ? JSON.parse(readFileSync(process.env.GHOST_JOB, 'utf8')) : {};
}

module.exports = { readJob };
