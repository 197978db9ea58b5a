import { cpSync, existsSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { confined } from '../confined.js';
import { type Ghost, scratchFolder, writeFiles } from '../installed.js';
import { timed } from '../table.js';
import { pythonTools } from '../tools.js';
import { type Measurement, type Mutation, passesOf, type Steps, summaryOf } from './measurement.js';
import { runPynguin } from './pynguin.js';
import { prepare, type Subject } from './subjects.js';

export interface PythonMeasurement extends Measurement {
  /** For each module that has branches. */
  branches: number[];
  peer?: { branches: number[]; seconds: number };
}

const pytest = ['-m', 'pytest', '-q', '-p', 'no:cacheprovider'];

export async function measurePython(
  ghost: Ghost,
  subject: Subject,
  steps: Steps,
): Promise<PythonMeasurement> {
  const tools = await pythonTools('coverage-python', ['pytest', 'coverage', 'mutmut==3.8.1']);
  const python = join(tools, 'bin/python');
  const { root, files } = await prepare(subject);
  writeFiles(root, { 'pytest.ini': '[pytest]\npythonpath = .\ntestpaths = tests\n' });
  const copy = scratchFolder('peer');
  cpSync(root, copy, { recursive: true });
  symlinkSync(tools, join(root, '.venv'));
  const [events, seconds] = await timed(() => ghost(root, 'generate', ...files));
  console.error(`${subject.name}: ${root}`);
  const peerSeconds = steps.peer ? await runPynguin(copy, files) : undefined;
  return {
    ...summaryOf(root, events, seconds),
    branches: await branchesOf(python, root, files),
    peer:
      peerSeconds === undefined
        ? undefined
        : { seconds: peerSeconds, branches: await branchesOf(python, copy, files) },
    passes: await passesOf(steps, () => confined(root, [python, ...pytest])),
    mutation: steps.mutants ? await mutationOf(tools, root, files) : undefined,
  };
}

/** Each test file runs alone, so that one which hangs or spoils the process costs no other. Failing tests count too. */
async function branchesOf(python: string, root: string, files: string[]): Promise<number[]> {
  const packageName = files[0]?.split('/')[0] ?? '';
  writeFiles(root, {
    '.coveragerc': `[run]\nbranch = true\nparallel = true\nsigterm = true\nsource = ${packageName}\n`,
  });
  const tests = existsSync(join(root, 'tests'))
    ? readdirSync(join(root, 'tests')).filter((name) => name.startsWith('test_'))
    : [];
  for (const test of tests)
    await confined(root, [
      'timeout',
      '-k',
      '5',
      '30',
      python,
      '-m',
      'coverage',
      'run',
      ...pytest,
      `tests/${test}`,
    ]);
  await confined(root, [python, '-m', 'coverage', 'combine']);
  await confined(root, [python, '-m', 'coverage', 'json', '--include', files.join(',')]);
  const report = JSON.parse(readFileSync(join(root, 'coverage.json'), 'utf8'));
  return files.flatMap((file) => {
    const { covered_branches, num_branches } = report.files[file].summary;
    return num_branches > 0 ? [covered_branches / num_branches] : [];
  });
}

async function mutationOf(tools: string, root: string, files: string[]): Promise<Mutation> {
  const list = (items: string[]) => items.map((item) => `\n    ${item}`).join('');
  const copied = readdirSync(root).filter((name) => name.endsWith('.dist-info') || name === 'pytest.ini');
  writeFiles(root, {
    'setup.cfg': `[mutmut]\nsource_paths = ${files[0]?.split('/')[0]}\nonly_mutate =${list(files)}\nalso_copy =${list(copied)}\nmutate_only_covered_lines = true\ntimeout_multiplier = 3\n`,
  });
  const mutmut = join(tools, 'bin/mutmut');
  const { passed, output } = await confined(root, [mutmut, 'run', '--max-children', '2']);
  if (!passed) throw new Error(`mutmut failed in ${root}:\n${output.slice(-2000)}`);
  await confined(root, [mutmut, 'export-cicd-stats']);
  const { killed, timeout, survived } = JSON.parse(
    readFileSync(join(root, 'mutants/mutmut-cicd-stats.json'), 'utf8'),
  );
  return { killed: killed + timeout, covered: killed + timeout + survived };
}
