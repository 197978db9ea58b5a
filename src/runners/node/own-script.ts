/** When a package's tests can only be run through its own test script. */
import { asStrings, asTable } from '../../languages/parsed-data.js';
import type { NodePackage } from './contract.js';
import { testScriptWords } from './script.js';

/** Words by which a workspace's script runs those of its packages, each of which Ghost takes by itself. */
const delegates = ['turbo', 'nx', 'lerna', 'workspaces', '--workspaces', '-ws', '--recursive', '--filter'];
const buildStep = /\b(build|compile|tsc(?! .*--noEmit)|babel|rollup|tsup|esbuild|webpack)\b/;
/** Such as `../dist/cart.js` and `build/test`. */
const buildOutput = /^(\.\.?\/)*(dist|build|out)(\/|$)/;

export function needsOwnScript(found: NodePackage): boolean {
  return hasForeignRunner(found) || testsTheBuild(found);
}

/** The tests load what the script builds first, so without that step they would meet old code. */
export function testsTheBuild({ manifests: [manifest], tests, setup }: NodePackage): boolean {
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
