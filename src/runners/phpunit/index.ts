// The toolchain of a Composer package.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import picomatch from 'picomatch';
import type { Project } from '../../contracts/project.js';
import type { Toolchain } from '../../contracts/runner.js';
import { realPath } from '../../languages/package-files.js';
import { joinPath, listAncestors, relativePath } from '../../languages/paths.js';
import {
  folderContains,
  manifests,
  type PhpPackage,
  readPackage,
  treatsAsFailure,
} from '../../languages/php/package.js';
import { GhostError } from '../../project/error.js';
import { shipped } from '../../project/shipped.js';
import { driverFiles, driverRunner } from '../driver/runner.js';
import { createToolchains } from '../packages.js';
import { askProgram, findProgram, missingProgram } from '../programs.js';
import type { PhpunitDetails } from './driver/arguments.js';
import { place } from './place.js';

export const toolchains = createToolchains({ manifests, read });

async function read(project: Project, dir: string): Promise<Toolchain> {
  const found = readPackage(join(project.root, dir));
  const onPath = findProgram(project, 'php');
  if (!onPath) throw missingProgram('php', 'Install PHP 7.3 or later, and start Ghost again.');
  const answer = await askProgram(project, onPath, [shipped('runners/phpunit/describe.php')]);
  const { php, version, ini, parts }: Record<'php' | 'version' | 'ini', string> & { parts: string[] } =
    JSON.parse(answer.slice(answer.lastIndexOf('\n') + 1));
  const vendor = listAncestors(dir)
    .map((folder) => joinPath(folder, found.vendor))
    .find((folder) => existsSync(join(project.root, folder, 'autoload.php')));
  const phpunit = findPhpunit(project, vendor);
  const hasDotenv = ['.env', '.env.testing'].some((name) => existsSync(join(found.base, name)));
  const environment = () => ({
    XDEBUG_MODE: 'off',
    ...(ini && { PHPRC: ini }),
  });
  const details: PhpunitDetails = {
    php,
    phpunit,
    vendor,
    hasBootstrap: Boolean(found.bootstrap),
    hasDotenv,
    strict: { risky: treatsAsFailure(found, 'Risky'), warnings: treatsAsFailure(found, 'Warning') },
    failsOn: ['Warning', 'Notice', 'Deprecation'].filter((issue) => treatsAsFailure(found, issue)),
    limitSeconds: project.config.tests.timeout_seconds,
    ownNamespaces: found.namespaces.map(({ prefix }) => prefix),
  };
  return {
    packageDir: dir,
    framework: 'phpunit',
    interpreter: php,
    description: `PHPUnit (${phpunit}) on PHP ${version} (${php})`,
    // A PHPUnit that Composer has installed globally needs the packages beside it.
    readable: [php, ini, ...parts, phpunit.replace(/(?<=\/vendor)\/.*/, ''), ...driverFiles],
    sharesProcess: true,
    environment,
    place: (source, options) => place(project, dir, found, source, options?.testFile),
    runner: driverRunner<PhpunitDetails>({
      name: 'phpunit',
      singleTests: true,
      singleUse: { readsAhead: true },
      collects: (file) => collects(found, relativePath(dir, file)),
      script: 'runners/phpunit/driver/main.js',
      dir,
      details: () => details,
      environment,
    }),
  };
}

/** A project path, or else an absolute one. */
function findPhpunit(project: Project, vendor: string | undefined): string {
  const has = (path: string) => vendor !== undefined && existsSync(join(project.root, vendor, path));
  if (has('pestphp/pest'))
    throw new GhostError(
      'environment',
      'This project tests with Pest, and Ghost runs only PHPUnit.\nIgnore its PHP files in .ghostignore.',
    );
  if (has('phpunit/phpunit/phpunit')) return `${vendor}/phpunit/phpunit/phpunit`;
  const found = findProgram(project, 'phpunit');
  if (found) return realPath(found) ?? found;
  throw new GhostError(
    'environment',
    'Ghost found no PHPUnit in vendor/ or on the PATH, so it cannot run these tests.\nRun `composer install`, or `composer require --dev phpunit/phpunit`.',
  );
}

function collects({ suites, excluded }: PhpPackage, path: string): boolean {
  const holds = (folder: string) =>
    folderContains(folder, path) || (folder.includes('*') && picomatch(`${folder}/**`)(path));
  if (suites.length === 0) return path.endsWith('Test.php');
  return (
    !excluded.some(holds) &&
    suites.some((suite) => suite.path === path || (holds(suite.path) && path.endsWith(suite.suffix)))
  );
}
