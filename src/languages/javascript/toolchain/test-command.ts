import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Box, Command } from '../../../sandbox/contract.js';
import { jestFlags, nodeFlags, splitArguments, valuesOf } from './flags.js';
import { installedPackage, versionOf } from './manifest.js';
import type { NodePackage } from './package.js';
import { ghostDependency, type Runner } from './runner.js';
import { sandboxed } from './sandboxed-file.js';

/** Below this, starting jest's workers costs more than they save. */
const manyFiles = 8;
const loaderFlags = ['import', 'require', 'r', 'loader', 'experimentalloader'];

export function environment({ runner }: NodePackage): Record<string, string> {
  const { framework, invocation, args } = runner;
  const { NODE_OPTIONS = '', NODE_V8_COVERAGE: _, ...env } = invocation?.env ?? {};
  const options = NODE_OPTIONS.split(' ')
    .filter((option) => !/^--(?:inspect|watch)/.test(option))
    .join(' ');
  const [tsconfig] = invocation?.through === 'tsx' ? valuesOf(args, 'tsconfig') : [];
  return {
    ...(framework === 'node:test' ? {} : { NODE_ENV: 'test' }),
    ...env,
    ...(options ? { NODE_OPTIONS: options } : {}),
    ...(tsconfig ? { TSX_TSCONFIG_PATH: tsconfig } : {}),
    TSX_DISABLE_CACHE: '1',
  };
}

/** node:test starts a process for each file anyway, and a wrapper around jest has only a command line. */
export function canStay({ framework, invocation }: Runner): boolean {
  return framework === 'vitest' || (framework === 'jest' && !invocation?.through);
}

export function testCommand(
  found: NodePackage,
  box: Box,
  files: string[] | 'resident',
  report: string,
): Command {
  const { runner } = found;
  const paths = files === 'resident' ? undefined : files.map((file) => join(box.root, file));
  const argumentsOf =
    runner.framework === 'vitest'
      ? vitestArguments
      : runner.framework === 'jest'
        ? jestArguments
        : nodeTestArguments;
  const nodeArgs = nodeFlags(splitArguments(runner.invocation?.nodeArgs ?? [])).flatMap(({ words }) => words);
  return {
    file: process.execPath,
    args: [...nodeArgs, ...argumentsOf(found, box, paths)],
    cwd: join(box.root, runner.home),
    env: { ...environment(found), GHOST_REPORT: report },
  };
}

export function hasOwnLoader({ invocation, args }: Runner): boolean {
  const loaded = [...valuesOf(args, ...loaderFlags), invocation?.env.NODE_OPTIONS, invocation?.through];
  return /tsx|ts-node|swc|esbuild|babel|jiti|tsimp|oxc|sucrase/.test(loaded.join());
}

function vitestArguments({ project, runner, typescript }: NodePackage, box: Box, paths?: string[]): string[] {
  const { home, lent, configFile, invocation, installed } = runner;
  const usesVite =
    configFile !== undefined && installedPackage(join(project.root, home), 'vite') !== undefined;
  const standIn = {
    usesVite,
    leavesJsx: typescript?.leavesJsx ?? true,
    aliases: (typescript?.aliases ?? []).map(([pattern, targets]) => [
      pattern,
      targets.map((to) => resolve(box.root, to)),
    ]),
  };
  const settings = {
    installed,
    args: invocation?.args ?? [],
    scratch: box.scratch,
    standIn: lent ? standIn : undefined,
  };
  return [
    sandboxed(paths ? 'vitest-main.mjs' : 'vitest-resident.mjs'),
    JSON.stringify(settings),
    ...(paths ?? []),
  ];
}

function jestArguments({ runner }: NodePackage, box: Box, paths?: string[]): string[] {
  const { installed = '', invocation, args } = runner;
  const flags = [
    ...jestFlags(args),
    ...['--runTestsByPath', '--passWithNoTests', '--ci', '--bail=0'],
    ...['--coverage=false', '--watchAll=false', '--watchman=false', '--verbose=false', '--notify=false'],
    `--reporters=${sandboxed('jest-reporter.cjs')}`,
  ];
  if (!paths)
    return [
      sandboxed('jest-resident.cjs'),
      JSON.stringify({ installed, flags, manyFiles, scratch: box.scratch }),
    ];
  return [
    sandboxed('jest-main.cjs'),
    join(installed, invocation?.through ? 'scripts/test.js' : 'bin/jest.js'),
    ...paths,
    ...flags,
    '--forceExit',
    paths.length < manyFiles ? '--runInBand' : '--maxWorkers=50%',
  ];
}

function nodeTestArguments(found: NodePackage, _box: Box, paths: string[] = []): string[] {
  const { project, runner, typescript } = found;
  const ownTsx = installedPackage(join(project.root, runner.home), 'tsx');
  const namesTsx = (values: string[]) => values.some((value) => /^tsx(?:\/|$)/.test(value));
  const given = nodeFlags(runner.args).filter(({ name }) => !['tsconfig', 'nocache'].includes(name));
  const flags = given.filter(({ values }) => ownTsx || !namesTsx(values));
  const compiles = typescript !== undefined || paths.some((path) => /\.(?:[cm]?ts|[jt]sx)$/.test(path));
  const needsTsx =
    runner.invocation?.through || flags.length < given.length || (compiles && !hasOwnLoader(runner));
  const tsx = ownTsx && Number.parseInt(versionOf(ownTsx), 10) >= 4 ? ownTsx : ghostDependency('tsx');
  const loader = needsTsx ? ['--import', pathToFileURL(createRequire(`${tsx}/`).resolve('tsx')).href] : [];
  return [
    sandboxed('node-test-main.mjs'),
    JSON.stringify([...loader, ...flags.flatMap(({ words }) => words)]),
    ...paths,
  ];
}
