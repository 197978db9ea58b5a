/**
 * One sample for each runner.
 *
 *   name, needs   the runner's name, and the programs that it takes
 *   files         the project
 *   config        its ghost.toml, as an object
 *   env           the user's variables
 *   prepare(root) installs what it needs
 *   mixed         a file of three tests: `passes`, `fails` and `namesake`, each given as `[...suites, name]`.
 *                 The title of `namesake` begins with that of `passes`, and it passes too
 *   other         a file of one test, which passes
 *   unloadable    a file that fails before any test of it can run, if the runner has such a thing
 *   support       a file that holds no tests, if the runner can tell
 */
export const samples = Object.values(import.meta.glob(['./*.ts', '!./index.ts'], { eager: true })).flatMap(
  (file) => file.samples,
);
