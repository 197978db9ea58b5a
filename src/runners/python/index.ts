// The toolchain of a Python package, whichever runner it has.
import type { Runner, RunnerDefinition, Toolchain, Toolchains } from '../../contracts/runner.js';
import { isInside } from '../../languages/paths.js';
import { shipped } from '../../project/shipped.js';
import { outputFolder, uncollectedNotice } from '../choose-test-file.js';
import { PackageCache } from '../packages.js';
import { showPath } from '../programs.js';
import { explainUncollected } from './collection.js';
import { environment, watchEnvironment, workerCommand } from './command.js';
import { hasPackage } from './installation.js';
import { claimedDependency, installCommand, missingDependency } from './missing-dependency.js';
import { nearestPackage, needsPytest, type PythonPackage, readPackage } from './package.js';
import { place } from './place.js';
import { workerInRunner } from './worker-in-runner.js';

/** The last of `runners` must take any package. */
export function pythonToolchains(runners: RunnerDefinition<PythonPackage>[]): Toolchains {
  const cache = new PackageCache<Toolchain>();
  return {
    find(project, file) {
      const dir = nearestPackage(project.root, file);
      return cache.get(project, dir, async () => {
        const found = await readPackage(project, dir);
        for (const definition of runners) {
          const runner = definition.detect(found);
          if (runner) return toToolchain(found, runner);
        }
        throw new Error('No runner takes this package.');
      });
    },
    reset: () => cache.clear(),
  };
}

function toToolchain(found: PythonPackage, runner: Runner): Toolchain {
  const { project, dir, framework, installation } = found;
  const { interpreter, version, readable } = installation;
  const toolchain: Toolchain = {
    packageDir: dir,
    framework,
    interpreter,
    description: `${runner.name} on Python ${version} (${showPath(project.root, interpreter)})`,
    notice: missingPytestNotice(found) ?? outputNotice(found),
    readable: [...new Set([...readable, shipped('')])],
    hashSeedVariable: 'PYTHONHASHSEED',
    sharesProcess: true,
    environment: (box) => environment(found, box),
    runner,
    place: (source, options) => place(found, source, options),
    explainUncollected: (file) => explainUncollected(found, file),
    missingDependency: (failure, layer) => missingDependency(found, failure, layer),
    claimedDependency: (failure) => claimedDependency(found, failure),
    watchEnvironment: (box) => watchEnvironment(box, toolchain),
    workerCommand: (box, placement, options) => workerCommand(box, toolchain, placement, options),
    workerInRunner: (placement) => workerInRunner(found, toolchain, placement),
    houseStyle: async () => (await import('./house-style/index.js')).houseStyle,
  };
  return toolchain;
}

function missingPytestNotice(found: PythonPackage): string | undefined {
  const { root, config } = found.project;
  if (hasPackage(found.installation, 'pytest') || config.tests.framework === 'unittest') return undefined;
  const wanted = config.tests.framework === 'pytest' || found.tests.some((file) => needsPytest(root, file));
  if (!wanted) return undefined;
  return (
    `This project's tests are meant for pytest, which ${found.installation.interpreter} does not have.\n` +
    `Run \`${installCommand(found, 'pytest')}\`. Until then Ghost runs and writes only unittest tests.`
  );
}

function outputNotice({ project, dir, framework, pytest }: PythonPackage): string | undefined {
  const { tests, patterns } = project.config;
  if (framework !== 'pytest' || pytest.testPaths.length === 0) return undefined;
  const uncollected = [tests.output_dir, ...patterns.map(({ output }) => output)]
    .filter((chosen): chosen is string => Boolean(chosen))
    .map((chosen) => outputFolder(dir, chosen))
    .find(
      (folder) => !pytest.testPaths.some((path) => path.includes('*') || isInside(`/${path}`, `/${folder}`)),
    );
  return uncollected === undefined ? undefined : uncollectedNotice(framework, uncollected);
}
