// Which files a package's test command takes, and when only its own script can run them.
import type { PackageManifest } from '../../languages/javascript/manifest.js';
import { listFolderEntries, listFolderNames, readText } from '../../languages/package-files.js';
import { asStrings, asTable } from '../../languages/parsed-data.js';
import { joinPath, relativePath } from '../../languages/paths.js';
import type { ExistingTest, NodePackage, NodeRunner, RunnerSetup } from './contract.js';
import { findImportedRunner, hasTestName, isGhostFile } from './existing-tests.js';
import { splitArguments } from './flags.js';
import { globMatcher, type Matcher } from './globs.js';
import { readInvocations, testScriptWords } from './script.js';

export const scripts = '?(c|m)[jt]s?(x)';
export const namedAsTest = `**/*.{test,spec}.${scripts}`;

/** Words by which a workspace's script runs those of its packages, each of which Ghost takes by itself. */
const delegates = ['turbo', 'nx', 'lerna', 'workspaces', '--workspaces', '-ws', '--recursive', '--filter'];
const buildStep = /\b(build|compile|tsc(?! .*--noEmit)|babel|rollup|tsup|esbuild|webpack)\b/;
/** Such as `../dist/cart.js` and `build/test`. */
const buildOutput = /^(\.\.?\/)*(dist|build|out)(\/|$)/;

/** What a command that Ghost cannot drive would pick up, and choke on. */
export function foreignMatcher(
  root: string,
  manifest: PackageManifest,
  foreign: string,
  runners: NodeRunner[],
): Matcher {
  const { dir, data } = manifest;
  const configs = listFolderNames(root, dir).filter((name) =>
    /^(?:\.mocharc|\.taprc|ava\.config|karma\.conf)/.test(name),
  );
  const settings =
    JSON.stringify([data.mocha, data.ava, data.tap]) + configs.map((name) => readText(root, dir, name));
  const words = [
    ...testScriptWords(manifest),
    ...readInvocations(manifest, runners).flatMap(({ args }) => args),
  ];
  const globs = [...words, ...settings.split(/[\s'"]+/)].filter(
    (word) => word.includes('*') && !word.startsWith('!'),
  );
  const takesAll = ['ava', 'tap', 'bun', 'deno', 'jest', 'playwright'].includes(foreign);
  const matches = globMatcher([...globs.map((glob) => joinPath(glob)), ...(takesAll ? [namedAsTest] : [])]);
  return (file) => matches(relativePath(dir, file));
}

/** Whether the package's runner takes this file for a file of tests. */
export function collects(found: NodePackage, file: string): boolean {
  const { project, runners, setup, collection } = found;
  const imported = findImportedRunner(readText(project.root, file) ?? '', runners);
  const borrows = setup.runner.borrows?.includes(imported ?? '');
  if (imported && imported !== setup.framework && !borrows) return false;
  if (isGhostFile(file)) return true;
  if (testsTheBuild(found)) return false;
  if (setup.lent || setup.foreign)
    return imported === 'node:test' || (imported !== undefined && hasTestName(file));
  if (setup.framework !== 'node:test') return collection.matches(file);
  if (hasTestName(file)) return imported !== undefined || collection.matches(file);
  return imported !== undefined && collection.matches(file);
}

/** Whether a file gets past the filters of the test script, such as the `test/unit` of `vitest run test/unit`. */
export function filterMatcher(root: string, setup: RunnerSetup, tests: ExistingTest[]): Matcher {
  const { runner, home, invocations } = setup;
  const commands = invocations.map(({ args }) => {
    const given = splitArguments(args);
    const folders = given.paths.filter((path) => listFolderEntries(root, home, path).length > 0);
    const known = [
      ...tests.map(({ file }) => relativePath(home, file)),
      ...folders.map((path) => `${joinPath(path)}/a`),
    ];
    // A word that matches nothing is a subcommand, or the value of a flag that Ghost does not know.
    return (runner.readFilters?.(given) ?? []).filter((matches) => known.some(matches));
  });
  if (commands.length === 0 || commands.some((filters) => filters.length === 0)) return () => true;
  return (file) => commands.flat().some((matches) => matches(relativePath(home, file)));
}

/** See `Toolchain.explainUncollected`. Where Ghost brings the runner, no command of the project's is meant to take the file. */
export function explainUncollected(found: NodePackage, file: string): string | undefined {
  const { setup, collection } = found;
  if (setup.lent || setup.foreign || testsTheBuild(found)) return undefined;
  if (!found.passesFilters(file))
    return `The \`${setup.invocation?.script}\` script runs only what matches its arguments: ${setup.invocation?.args.join(' ')}`;
  if (setup.runner.readFilters || collection.matches(file)) return undefined;
  if (collection.globs.length === 0) return 'Its name or its folder is not one that the runner looks for.';
  return `It takes only ${collection.globs.slice(0, 4).join(', ')}`;
}

export function needsOwnScript(found: NodePackage): boolean {
  return hasForeignRunner(found) || testsTheBuild(found);
}

/** The tests load what the script builds first, so without that step they would meet old code. */
function testsTheBuild({ manifests: [manifest], tests, setup }: NodePackage): boolean {
  const { pretest, test } = asTable(manifest?.data.scripts);
  const earlierSteps = [...asStrings(pretest), ...(asStrings(test)[0] ?? '').split('&&').slice(0, -1)];
  if (!earlierSteps.some((step) => buildStep.test(step))) return false;
  const imported = tests.filter(({ ghost }) => !ghost).flatMap(({ specifiers }) => specifiers);
  return [...setup.args.paths, ...imported].some((path) => buildOutput.test(path));
}

function hasForeignRunner({ setup: { foreign }, manifests, runners }: NodePackage): boolean {
  const words = manifests.map(testScriptWords).find(({ length }) => length > 0);
  if (!foreign || !words) return false;
  const isRecursive = words.includes('pnpm') && words.includes('-r');
  const runsByItself = runners.some(({ name, claimsImporters }) => name === foreign && claimsImporters);
  // Browser tests stand apart from the others.
  const standsApart = runsByItself || foreign === 'playwright' || words[0] === 'cypress';
  return !standsApart && !isRecursive && !words.some((word) => delegates.includes(word));
}
