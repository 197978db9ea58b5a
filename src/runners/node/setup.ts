// Reads an npm package, and decides which runner it has.

import type { Project } from '../../contracts/project.js';
import { declares, type PackageManifest, readManifests } from '../../languages/javascript/manifest.js';
import { listFolderEntries, listFolderNames } from '../../languages/package-files.js';
import { joinPath } from '../../languages/paths.js';
import { commonest } from '../../project/collections.js';
import { filterMatcher, foreignMatcher } from './collection.js';
import type { ExistingTest, Invocation, NodePackage, NodeRunner, RunnerSetup } from './contract.js';
import { readExistingTests } from './existing-tests.js';
import { flagValues, splitArguments } from './flags.js';
import { ghostDependency, installedRunner } from './installed.js';
import { namesLoader } from './on-node.js';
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
const loaderFlags = ['import', 'require', 'r', 'loader', 'experimentalloader'];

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
  const paths = setup.args.paths.map((path) => joinPath(setup.home, path));
  const foreignMatchers = foreign
    ? manifests.map((manifest) => foreignMatcher(root, manifest, foreign, runners))
    : [];
  return {
    project,
    dir,
    manifests,
    runners,
    setup,
    collection: setup.runner.readCollection(root, setup),
    narrowedTo: paths.filter((path) => listFolderEntries(root, path).length > 0),
    passesFilters: filterMatcher(root, setup, tests),
    isTakenByForeign: (file) => foreignMatchers.some((matches) => matches(file)),
    tests,
    typescript: readTypeScriptSettings(root, dir),
  };
}

function findSetup(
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
  // Only where nothing names a runner: many projects install with Bun, or publish with Deno, and test on Node.
  const hinting = named.length === 0 && !unknownCommand(manifests) ? manifests : [];
  const [hinted] = hinting.flatMap((manifest) => runners.filter((one) => one.isHinted?.(root, manifest)));
  const runner = (findRunner(wanted) ??
    findRunner(config.tests.framework) ??
    findRunner(pickLikeliest(named, tests, driven)) ??
    hinted ??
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
    hasLoader: namesLoader([
      ...flagValues(args, ...loaderFlags),
      invocation?.env.NODE_OPTIONS,
      invocation?.through,
    ]),
    ...runner.readLoading?.(root, { home, invocations }),
    configFile: chosenConfig ? joinPath(home, chosenConfig) : findConfigFile(root, home, runner),
    installed: lent ? ghostDependency(lentRunner) : packageName && installedRunner(root, home, packageName),
    lent,
    foreign: isCommand ? undefined : (named[0] ?? unknownCommand(manifests)),
  };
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

function isConfigured(root: string, manifest: PackageManifest, runner: NodeRunner): boolean {
  return runner.detect(root, manifest, findConfigFile(root, manifest.dir, runner));
}

function findConfigFile(root: string, dir: string, { configNames }: NodeRunner): string | undefined {
  const names = listFolderNames(root, dir).filter((name) => /\.(?:[cm]?[jt]s|jsonc?|toml|ya?ml)$/.test(name));
  const [name] = configNames.flatMap((stem) => names.filter((other) => other.replace(/\.\w+$/, '') === stem));
  return name && joinPath(dir, name);
}

function unknownCommand([manifest]: PackageManifest[]): string | undefined {
  return manifest && testScriptWords(manifest).length > 0 ? 'a script of its own' : undefined;
}
