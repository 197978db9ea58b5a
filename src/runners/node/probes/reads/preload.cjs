// Node loads this into every process and thread of a watched run, before any module can keep a function for itself.
const { openSync } = require('node:fs');
const { watchReads } = require('./watch.cjs');

const { GHOST_PROBE_LOG: logPath, GHOST_PROJECT_ROOT: root } = process.env;

if (logPath && root) watchReads(root, openSync(logPath, 'a'));
