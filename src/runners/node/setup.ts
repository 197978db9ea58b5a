// Reads an npm package, and decides which runner it has.

import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { Project } from '../../contracts/project.js';
import { declares, type PackageManifest, readManifests } from '../../languages/javascript/manifest.js';
import { listFolderNames } from '../../languages/package-files.js';
import { joinPath } from '../../languages/paths.js';
import { commonest } from '../../project/collections.js';
import { GhostError } from '../../project/error.js';
import { ghostRoot } from '../../project/shipped.js';
import { foreignMatcher, readCollection } from './collection.js';
import type { ExistingTest, Invocation, NodePackage, NodeRunner, RunnerSetup } from './contract.js';
import { readExistingTests } from './existing-tests.js';
import { flagValues, splitArguments } from './flags.js';
import { installedPackage, packageTool } from './installed.js';
import { hasOwnLoader } from './on-node.js';
import { foreignRunners, readInvocations, testScriptWords } from './script.js';
import { readTypeScriptSettings } from './tsconfig.js';

/** What one package.json and its folder say of the runner. */
interface RunnerSigns {
  manifest: PackageManifest;
  invocations: Invocation[];
  /** Those that Ghost can drive here. */
  driven: NodeRunner[];
  /** Surest first. */
  runners: string[];
}

/** What runs the tests of a package that has no runner of its own, since Ghost brings it along. */
const lentRunner = 'vitest';

export function findSetup(
  project: Project,
  { manifests, tests, runners }: Pick<NodePackage, 'manifests' | 'tests' | 'runners'>,
  wanted?: string,
): RunnerSetup {
  const { root, config } = project;
  const dir = manifests[0]?.dir ?? '';
  const findRunner = (name?: string) => runners.find((one) => one.name === name);
  const signs = manifests.map((manifest) => readSigns(root, manifest, runners));
  const nearest = signs.find((one) => one.runners.length > 0) ?? signs[0];
  const { runners: named = [], driven = runners } = nearest ?? {};
  const namesNothing = named.length === 0 && !unknownCommand(manifests);
  const runner = (findRunner(wanted) ??
    findRunner(config.tests.framework) ??
    findRunner(pickLikeliest(named, tests, driven)) ??
    (namesNothing ? findHintedRunner(root, manifests, runners) : undefined) ??
    findRunner(lentRunner)) as NodeRunner;
  const framework = runner.name;
  const invokes = ({ invocations }: RunnerSigns) => invocations.some((one) => one.runner === framework);
  const configures = ({ manifest }: RunnerSigns) =>
    runner.loading === 'runtime'
      ? findConfigFile(root, manifest.dir, runner)
      : isConfigured(root, manifest, runner);
  const owner =
    (runner.prefersScript && signs.find(invokes)) || signs.find((one) => invokes(one) || configures(one));
  const home = owner?.manifest.dir ?? dir;
  const invocation = owner?.invocations.find((one) => one.runner === framework);
  const invocations = (owner?.invocations ?? []).filter(
    (one) => one.runner === framework && one.script === invocation?.script,
  );
  const args = splitArguments(invocation?.args ?? []);
  const lent = framework === lentRunner && !signs.some((one) => one.runners.includes(framework));
  const [chosenConfig] = flagValues(args, ...runner.configFlags);
  // Ghost's vitest still runs the files that it wrote before it could drive the package's own runner.
  const isBesideDriven = lent && wanted !== undefined && driven.some(({ name }) => name === named[0]);
  const isCommand = named[0] === framework || (!named[0] && !lent) || isBesideDriven;
  const packageName = runner.packageName && (invocation?.through ?? runner.packageName);
  return {
    runner,
    framework,
    home,
    invocation,
    invocations,
    args,
    loading: runner.loading,
    hasLoader: hasOwnLoader({ invocation, args }),
    ...runner.readLoading?.(root, { home, invocations }),
    configFile: chosenConfig ? joinPath(home, chosenConfig) : findConfigFile(root, home, runner),
    installed: lent ? ghostDependency(lentRunner) : packageName && installedRunner(root, home, packageName),
    lent,
    foreign: isCommand ? undefined : (named[0] ?? unknownCommand(manifests)),
  };
}

export function ghostDependency(name: string): string {
  const found = installedPackage(resolve(ghostRoot), name);
  if (!found)
    throw new GhostError('no-runner', `Ghost's own copy of ${name} is missing.\nInstall Ghost again.`);
  return found;
}

function readSigns(root: string, manifest: PackageManifest, known: NodeRunner[]): RunnerSigns {
  const driven = known.filter((runner) => runner.canDrive?.(root, manifest) ?? true);
  const invocations = readInvocations(manifest, driven);
  const isDeclared = ({ packageName }: NodeRunner) => packageName && declares(manifest, packageName);
  const runners = [
    ...invocations.map(({ runner }) => runner),
    ...driven.filter((runner) => isConfigured(root, manifest, runner)).map(({ name }) => name),
    ...driven.filter(isDeclared).map(({ name }) => name),
    ...foreignRunners.filter((name) => declares(manifest, name)),
  ];
  // Browser tests stand beside unit tests, and say nothing of how those run.
  return {
    manifest,
    invocations,
    driven,
    runners: runners.sort((a, b) => Number(a === 'playwright') - Number(b === 'playwright')),
  };
}

/** Ghost's own earlier files outrank the person's, so that its choice holds when they add a test. */
function pickLikeliest(named: string[], tests: ExistingTest[], runners: NodeRunner[]): string | undefined {
  const imported = [...tests.filter((test) => test.ghost), ...tests].map((test) => test.runner);
  const usable =
    named.length > 0 && named[0] !== 'playwright' ? named : imported.filter((name) => name !== 'jest');
  // A library may try itself on Bun and Deno too, in a further script or file, and be tested on Node.
  const usual = commonest(usable === named ? named.slice(0, 1) : usable.filter(Boolean));
  return usable.find((name) => {
    const runner = runners.find((one) => one.name === name);
    return runner && (runner.loading !== 'runtime' || name === usual);
  });
}

/** Only where nothing names a runner: many projects install with Bun, or publish with Deno, and test on Node. */
function findHintedRunner(
  root: string,
  manifests: PackageManifest[],
  runners: NodeRunner[],
): NodeRunner | undefined {
  for (const manifest of manifests) {
    const hinted = runners.find((runner) => runner.isHinted?.(root, manifest));
    if (hinted) return hinted;
  }
  return undefined;
}

function isConfigured(root: string, manifest: PackageManifest, runner: NodeRunner): boolean {
  return runner.detect(root, manifest, findConfigFile(root, manifest.dir, runner));
}

function findConfigFile(root: string, dir: string, { configNames }: NodeRunner): string | undefined {
  const names = listFolderNames(root, dir).filter((name) => /\.(?:[cm]?[jt]s|jsonc?|toml|ya?ml)$/.test(name));
  const [name] = configNames.flatMap((stem) => names.filter((other) => other.replace(/\.\w+$/, '') === stem));
  return name && joinPath(dir, name);
}

function installedRunner(root: string, home: string, name: string): string {
  const found = installedPackage(join(root, home), name);
  if (found) return found;
  const place = home ? ` in ${home}` : '';
  const tool = packageTool(root, home);
  throw new GhostError(
    'no-runner',
    existsSync(join(root, '.pnp.cjs'))
      ? `Ghost cannot load ${name} through Yarn Plug'n'Play.\nSet \`nodeLinker: node-modules\` in .yarnrc.yml, and run \`yarn install\`.`
      : `The tests${place} run on ${name}, which is not installed.\nRun \`${tool} install\`, or \`${tool} add -D ${name}\` if package.json does not list it.`,
  );
}

function unknownCommand([manifest]: PackageManifest[]): string | undefined {
  return manifest && testScriptWords(manifest).length > 0 ? 'a script of its own' : undefined;
}

export function readPackage(
  project: Project,
  dir: string,
  runners: NodeRunner[],
  framework?: string,
): NodePackage {
  const { root } = project;
  const manifests = readManifests(root, dir);
  const tests = readExistingTests(root, dir, runners);
  const setup = findSetup(project, { manifests, tests, runners }, framework);
  const { foreign } = setup;
  const foreignMatchers = foreign
    ? manifests.map((manifest) => foreignMatcher(root, manifest, foreign, runners))
    : [];
  return {
    project,
    dir,
    manifests,
    runners,
    setup,
    collection: readCollection(root, setup),
    isTakenByForeign: (file) => foreignMatchers.some((matches) => matches(file)),
    tests,
    typescript: readTypeScriptSettings(root, dir),
  };
}
