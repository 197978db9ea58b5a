/** Runs a project's own test command, and believes its exit status. */

import { existsSync } from 'node:fs';
import { delimiter, dirname, join, resolve } from 'node:path';
import type { Project } from '../../contracts/project.js';
import type { TestResult } from '../../contracts/results.js';
import type { Runner, Toolchain } from '../../contracts/runner.js';
import type { Box } from '../../contracts/sandbox.js';
import { realPath } from '../../languages/package-files.js';
import { listAncestors } from '../../languages/paths.js';
import { ghostRoot } from '../../project/shipped.js';
import { driverFiles, driverRunner } from '../driver/runner.js';
import { findProgram } from '../programs.js';
import type { OwnCommand } from './detect.js';
import type { CommandDetails } from './driver/main.js';

const maxWords = 300;

/** `others` are the toolchains of the languages around it, whose interpreters it may start. */
export function commandToolchain(project: Project, command: OwnCommand, others: Toolchain[]): Toolchain {
  const programs = findNamedPrograms(project, command.recipe);
  const environment = (box: Box): Record<string, string> =>
    Object.assign({}, ...others.map((toolchain) => toolchain.environment(box)));
  const runner = driverRunner<CommandDetails>({
    name: command.title,
    singleTests: false,
    collects: (file) => file === command.declaredIn,
    script: 'runners/command/driver/main.js',
    dir: command.folder,
    details: (box) => ({
      ...command,
      searchPath: searchPath(box, command, [...others.map(({ interpreter }) => interpreter), ...programs]),
      silenceMs: 4 * project.config.tests.timeout_seconds * 1000,
    }),
    environment,
  });
  return {
    packageDir: command.folder,
    framework: command.title,
    interpreter: '/bin/sh',
    description: `\`${command.title}\`, from ${command.declaredIn}`,
    runner: markDenialsAsClaims(runner),
    builds: others.some(({ builds }) => builds),
    environment,
    readable: [
      ...driverFiles,
      ...listAncestors(resolve(ghostRoot)).map((folder) => join(folder, 'node_modules')),
      ...programs.flatMap((program) => [program, findEnclosingPackage(program) ?? program]),
      ...others.flatMap(({ readable }) => readable),
    ].filter(existsSync),
  };
}

/** The user's own programs that the text names. Most are in folders that the sandbox shows anyway. */
function findNamedPrograms(project: Project, recipe: string): string[] {
  const words = [...new Set(recipe.split(/[^\w.+-]+/))].filter((word) => /^\w/.test(word));
  return words.slice(0, maxWords).flatMap((word) => findProgram(project, word) ?? []);
}

/** A program such as `npm` is a link into a package, all of which it needs. */
function findEnclosingPackage(program: string): string | undefined {
  return /^.*\/node_modules\/(?:@[^/]+\/)?[^/]+/.exec(realPath(program) ?? '')?.[0];
}

function searchPath(box: Box, { folder }: OwnCommand, programs: string[]): string {
  const own = listAncestors(folder).map((above) => join(box.root, above, 'node_modules/.bin'));
  return [...new Set([...own, ...programs.map(dirname)])].join(delimiter);
}

/** A failure's text is whatever was printed, where a passing test may have logged a refused connection. */
function markDenialsAsClaims(runner: Runner): Runner {
  const doubted = (result: TestResult): TestResult => {
    if (result.outcome.status !== 'failed' || !result.outcome.failure.environment) return result;
    const { failure } = result.outcome;
    return { ...result, outcome: { status: 'failed', failure: { ...failure, isClaim: true } } };
  };
  return {
    ...runner,
    async run(job, runEnvironment) {
      const run = await runner.run(job, runEnvironment);
      return run.status === 'ran' ? { ...run, results: run.results.map(doubted) } : run;
    },
  };
}
