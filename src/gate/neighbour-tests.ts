// The gate's last step: new tests run as the project runs them, with the tests that share their modules.

import { posix } from 'node:path';
import type { SourceContext } from '../analyse/source-context.js';
import { holdsTests } from '../contracts/code-model.js';
import type { Emit } from '../contracts/events.js';
import type { Candidate } from '../contracts/generator.js';
import { groupBy } from '../project/collections.js';
import { isWithin } from '../project/folders.js';
import { hasServices } from '../project/grants.js';
import { counted } from '../project/wording.js';
import { configuredCommand, packageScript, startsRunner } from '../runners/command/detect.js';
import { findTestedSource, type OwnTest } from '../suite/suite.js';
import { type Arrangement, findCulprits, type SuiteTrial } from './culprits.js';
import { chooseTestFile, draftFile } from './in-place.js';

/** Where each file has a process of its own, tests meet only in files and services, and each file costs more. */
const mostFiles = { sharingProcess: 24, isolated: 8 };

/** What the test map knows: the test files that were seen to use a module. */
export type ListUsers = (module: string) => string[];

/** The candidates that may not be written, each with its reason. `replaced` leave their files as these come in. */
export async function findDisturbing(
  context: SourceContext,
  candidates: Candidate[],
  replaced: OwnTest[],
  emit: Emit,
  listUsers?: ListUsers,
): Promise<Map<Candidate, string>> {
  const disturbing = new Map<Candidate, string>();
  if (candidates.length === 0) return disturbing;
  const arrange = arrangeOnce(context, replaced);
  for (const suite of await listSuites(context, candidates, listUsers)) {
    const tests = candidates.filter((candidate) => !disturbing.has(candidate));
    const { culprits, unrun } = await findCulprits({ ...suite, tests, arrange });
    for (const [candidate, reason] of culprits) disturbing.set(candidate, reason);
    const [first] = unrun;
    if (first && culprits.size < tests.length) {
      const message = `The new tests of ${context.source.path} were not tried beside all of ${first[0]}, which cannot run here.\n${first[1]}`;
      emit({ type: 'notice', message });
    }
  }
  return disturbing;
}

/** Says which tests were withdrawn, by their names, and why. */
export function describeWithdrawal(source: string, reasons: [name: string, reason: string][]): string {
  const lines = reasons.map(([name, reason]) => `"${name}": ${reason}`);
  return [
    `Ghost withdrew ${counted(lines.length, 'new test')} of ${source}, to keep your suite green.`,
    ...lines.slice(0, 5),
    ...(lines.length > 5 ? [`And ${lines.length - 5} more.`] : []),
    'If the tests share some state, reset it before each test, and run `ghost generate --force`.',
  ].join('\n');
}

/** What must stay green. Nothing, where the runs that the gate has made show all that there is. */
async function listSuites(
  context: SourceContext,
  candidates: Candidate[],
  listUsers?: ListUsers,
): Promise<Pick<SuiteTrial<Candidate>, 'runEnvironment' | 'files' | 'isCommand'>[]> {
  const { index, source, runEnvironment } = context;
  const { project, toolchain } = runEnvironment;
  const suites = [];
  const files = listNeighbours(context, listUsers, countTriedFiles(context));
  const tried = new Set(candidates.map((candidate) => chooseTestFile(context, candidate)));
  // Ghost's own tests leave no file behind, so they can meet only in a process.
  const mayMeet = (path: string) =>
    !findTestedSource(index, path) || (toolchain.sharesProcess && !tried.has(path));
  if (files.some(mayMeet)) suites.push({ runEnvironment, files });

  let command = configuredCommand(project);
  if (command && startsRunner(command, toolchain.runner.name)) return suites;
  if (toolchain.needsOwnScript) command ??= packageScript(project, source.path);
  if (!command) return suites;
  const { commandToolchain } = await import('../runners/command/index.js');
  const own = { ...runEnvironment, toolchain: commandToolchain(project, command, [toolchain]) };
  return [...suites, { runEnvironment: own, files: [command.declaredIn], isCommand: true }];
}

/** Whether the new tests can meet more test files than the gate runs. Isolated files share no module, but may share a database. */
export function hasDistantNeighbours(context: SourceContext, listUsers?: ListUsers): boolean {
  const { project, toolchain } = context.runEnvironment;
  const most = countTriedFiles(context);
  return (
    (toolchain.sharesProcess || hasServices(project)) &&
    listNeighbours(context, listUsers, most + 1).length > most
  );
}

function countTriedFiles({ runEnvironment }: SourceContext): number {
  return runEnvironment.toolchain.sharesProcess ? mostFiles.sharingProcess : mostFiles.isolated;
}

/** The test files that share the source or what it loads: those that were seen to use it, then those that import it. Nearest first. */
export function listNeighbours(
  { index, source, placement, runEnvironment, served }: SourceContext,
  listUsers: ListUsers = () => [],
  most = Number.POSITIVE_INFINITY,
): string[] {
  const { graph } = index;
  const { runner, packageDir } = runEnvironment.toolchain;
  const isTest = (path: string) =>
    holdsTests(graph.file(path)) &&
    isWithin(path, packageDir) &&
    !index.problem(path) &&
    runner.collects(path);
  const routes = [...(served?.values() ?? [])].flatMap(({ routes }) => routes);
  const routers = routes.flatMap(({ routers }) => routers.map(({ file }) => file));
  const own = [...new Set([source.path, ...routers])];
  // Python cannot import two test files of one name.
  const namesakes = graph
    .files()
    .map(({ path }) => path)
    .filter((path) => posix.basename(path) === posix.basename(placement.testFile));

  const found = new Set([...namesakes, source.path].filter(isTest));
  const isGhosts = (path: string) => Number(findTestedSource(index, path) !== undefined);
  const add = (listFiles: ListUsers, shared: string[]) => {
    for (const module of shared) {
      if (found.size >= most) return;
      const tests = listFiles(module).filter(isTest);
      for (const path of tests.sort((a, b) => isGhosts(a) - isGhosts(b))) found.add(path);
    }
  };
  for (const shared of [own, graph.dependencies(source.path)]) {
    add(listUsers, shared);
    add((module) => graph.dependents(module), shared);
  }
  // A framework loads code by name, so its tests can share a module that they do not import.
  const byName = graph.loadingByName().filter(isTest);
  const countShared = (path: string) => countSharedFolders(path, placement.testFile);
  for (const path of byName.sort((a, b) => countShared(b) - countShared(a))) found.add(path);
  return [...found].slice(0, most);
}

function countSharedFolders(one: string, other: string): number {
  const folders = other.split('/');
  return one.split('/').findIndex((folder, at) => folder !== folders[at]);
}

/** Placing tests starts the formatter, and the same tests are run more than once. */
function arrangeOnce(context: SourceContext, replaced: OwnTest[]): SuiteTrial<Candidate>['arrange'] {
  const arranged = new Map<string, Promise<Arrangement<Candidate>>>();
  return (tests) => {
    const key = JSON.stringify(tests.map(({ test }) => test.code));
    const arrangement = arranged.get(key) ?? arrange(context, tests, replaced);
    arranged.set(key, arrangement);
    return arrangement;
  };
}

async function arrange(
  context: SourceContext,
  candidates: Candidate[],
  replaced: OwnTest[],
): Promise<Arrangement<Candidate>> {
  const layer = new Map<string, string>();
  const byName = new Map<string, Candidate>();
  for (const [path, added] of groupBy(candidates, (candidate) => chooseTestFile(context, candidate))) {
    const leaving = replaced.filter(({ testFile }) => testFile === path);
    const { text, tests } = await draftFile(context, path, added, leaving);
    layer.set(path, text);
    for (const [candidate, { name }] of tests) byName.set(`${path} ${name}`, candidate);
  }
  return {
    layer,
    identify: (result) => (result.kind === 'test' ? byName.get(`${result.file} ${result.name}`) : undefined),
  };
}
