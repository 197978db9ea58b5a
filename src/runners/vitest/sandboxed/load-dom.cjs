// Runs first in each of vitest's threads, which then loads the DOM while it waits for its test file.
// vitest too loads it before anything of the project's, so no test can tell.
const { GHOST_DOM_MODULE: address } = process.env;
// A process that a test starts inherits this script.
delete process.env.GHOST_DOM_MODULE;
if (address) import(address).catch(() => {});
