// jest: how a package chooses it, and how to start it, cold or warm.
import { join } from 'node:path';
import type { Box } from '../../contracts/sandbox.js';
import { shipped } from '../../project/shipped.js';
import type { NodeRunner } from '../node/contract.js';
import type { Arguments } from '../node/flags.js';
import { onNode } from '../node/on-node.js';
import type { NodePackage } from '../node/package.js';
import { readCollection } from './collection.js';

/** Below this, starting jest's workers costs more than they save. */
const manyFiles = 8;
/** The flags of the test script that Ghost decides itself, such as `--watch` and `--coverage`. */
const droppedFlags =
  /^(?:b|e|f|i|o|u|w|bail|watch\w*|nowatch\w*|\w*coverage\w*|(?:no)?ci|reporters|json|outputfile|(?:no)?colors?|verbose|notify\w*|updatesnapshot|runinband|maxworkers|only\w+|changed\w+|lastcommit|findrelatedtests|testpathpatterns?|shard|forceexit|detectopenhandles|passwithnotests|runtestsbypath|testfailureexitcode|testresultsprocessor|listtests)$/;

export const jest: NodeRunner = {
  name: 'jest',
  packageName: 'jest',
  importedAs: '@jest/globals',
  borrows: ['node:test'],
  configNames: ['jest.config'],
  configFlags: ['config', 'c'],
  loading: 'transformed',
  matchCommand(program, args) {
    if (program === 'react-scripts' && args[0] === 'test') return { args: args.slice(1), through: program };
    return program === 'jest' ? { args } : undefined;
  },
  detect: (_root, { data }, configFile) => data.jest !== undefined || configFile !== undefined,
  readCollection,
  open: (found) =>
    onNode(found, {
      singleTests: true,
      defaults: { NODE_ENV: 'test' },
      arguments: (_box, paths) => coldArguments(found, paths),
      // A wrapper around jest has only a command line.
      warmArguments: found.setup.invocation?.through ? undefined : (box) => warmArguments(found, box),
    }),
};

function coldArguments({ setup }: NodePackage, paths: string[]): string[] {
  const { installed = '', invocation, args } = setup;
  return [
    shipped('runners/jest/sandboxed/main.cjs'),
    JSON.stringify({ installed, wrapper: invocation?.through && join(installed, 'scripts/test.js') }),
    ...paths,
    ...buildFlags(args),
    ...(exitsAtOnce(args) ? ['--forceExit'] : []),
    paths.length < manyFiles ? '--runInBand' : '--maxWorkers=50%',
  ];
}

function warmArguments({ setup: { installed, args } }: NodePackage, box: Box): string[] {
  const settings = {
    installed,
    flags: buildFlags(args),
    exitsAtOnce: exitsAtOnce(args),
    manyFiles,
    scratch: box.scratch,
  };
  return [shipped('runners/jest/sandboxed/warm.cjs'), JSON.stringify(settings)];
}

function exitsAtOnce({ flags }: Arguments): boolean {
  return flags.some(({ name }) => name === 'forceexit');
}

function buildFlags({ flags }: Arguments): string[] {
  return [
    ...flags.filter(({ name }) => !droppedFlags.test(name)).flatMap(({ words }) => words),
    ...['--runTestsByPath', '--passWithNoTests', '--ci', '--bail=0'],
    ...['--coverage=false', '--watchAll=false', '--watchman=false', '--verbose=false', '--notify=false'],
    `--reporters=${shipped('runners/jest/sandboxed/reporter.cjs')}`,
  ];
}
