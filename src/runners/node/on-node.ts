// Opens a runner whose program runs on Node.
import { join } from 'node:path';
import type { Box, Command } from '../../contracts/sandbox.js';
import { processRunner, type RunnerProgram } from '../process/process-runner.js';
import { collects } from './collection.js';
import type { NodePackage, OpenedRunner, RunnerSetup } from './contract.js';
import { flagValues, nodeFlags, splitArguments } from './flags.js';
import { buildWorkerInRunner, type WorkerTest } from './in-runner/index.js';
import { readVersion } from './installed.js';

interface NodeProgram extends Pick<RunnerProgram, 'singleTests' | 'records' | 'isTrigger' | 'warmDetails'> {
  /** In place of the rule that most runners share. */
  collects?: RunnerProgram['collects'];
  /** Variables that the runner's own command line would set. The test script's go over them. */
  defaults?: Record<string, string>;
  /** It starts the runner in a further process, and gives that the flags that the script has for `node`. */
  passesNodeFlagsOn?: boolean;
  /** For `node`, to run these absolute paths. It reports to the file that `GHOST_REPORT` names. */
  arguments(box: Box, paths: string[]): string[];
  warmArguments?: (box: Box) => string[];
  /** Missing where a test has nothing that the bare worker lacks. */
  workerTest?: WorkerTest;
}

export function onNode(found: NodePackage, program: NodeProgram): OpenedRunner {
  const { framework, home, installed, lent, invocation } = found.setup;
  const { singleTests, records, isTrigger, warmArguments, warmDetails, workerTest } = program;
  const environment = () => ({ ...program.defaults, ...scriptVariables(found.setup) });
  const nodeArgs = nodeFlags(splitArguments(invocation?.nodeArgs ?? [])).flatMap(({ words }) => words);
  const start = (box: Box, args: string[], report: string): Command => ({
    file: process.execPath,
    args: program.passesNodeFlagsOn ? args : [...nodeArgs, ...args],
    cwd: join(box.root, home),
    env: { ...environment(), GHOST_REPORT: report },
  });
  const runFile = (box: Box, file: string) =>
    start(box, program.arguments(box, [join(box.root, file)]), join(box.scratch, 'unread-report.jsonl'));
  const { isStrict = false } = found.setup.runner;
  const name = installed ? `${invocation?.through ?? framework} ${readVersion(installed)}` : framework;
  return {
    interpreter: process.execPath,
    description: `${lent ? "Ghost's own " : ''}${name} on Node ${process.versions.node}`,
    readable: [],
    environment,
    workerInRunner: (placement) =>
      workerTest && buildWorkerInRunner(workerTest, placement, isStrict, runFile),
    runner: processRunner({
      name: framework,
      singleTests,
      records,
      isTrigger,
      collects: program.collects ?? ((file) => collects(found, file)),
      command(box, files, report) {
        const paths = files.map((file) => join(box.root, file));
        return start(box, program.arguments(box, paths), report);
      },
      warmDetails,
      warmCommand: warmArguments && ((box, report) => start(box, warmArguments(box), report)),
    }),
  };
}

/** Whether one of these modules or flags compiles code as Node loads it. */
export function namesLoader(loaded: (string | undefined)[]): boolean {
  return /tsx|ts-node|swc|esbuild|babel|jiti|tsimp|oxc|sucrase/.test(loaded.join());
}

function scriptVariables({ invocation, args }: RunnerSetup): Record<string, string> {
  const { NODE_OPTIONS = '', NODE_V8_COVERAGE: _, ...env } = invocation?.env ?? {};
  const options = NODE_OPTIONS.split(' ')
    .filter((option) => !/^--(?:inspect|watch)/.test(option))
    .join(' ');
  const [tsconfig] = invocation?.through === 'tsx' ? flagValues(args, 'tsconfig') : [];
  return {
    ...env,
    ...(options && { NODE_OPTIONS: options }),
    ...(tsconfig && { TSX_TSCONFIG_PATH: tsconfig }),
    TSX_DISABLE_CACHE: '1',
  };
}
