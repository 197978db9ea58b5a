/** What unittest and Django's runner share: the files that they take, and those that only pytest could run. */
import { basename } from 'node:path';
import type { LeftOut } from '../../contracts/results.js';
import type { Runner } from '../../contracts/runner.js';
import { readText } from '../../languages/package-files.js';
import { processRunner } from '../process/process-runner.js';
import { pythonCommands } from './command.js';
import { hasPackage } from './installation.js';
import { installCommand } from './missing-dependency.js';
import { fileMatcher, hasUnittestName, needsPytest, type PythonPackage } from './package.js';

/** In an __init__.py: `def test_total(self)`, `def load_tests(`, `from .cart import *` or `import CartTest`. */
const definesOrImportsTests = /^\s+(?:async )?def test|\bload_tests\b|^from \S+ import (?:\*|\(|.*Test)/m;

export function unittestRunner(found: PythonPackage, name: string, program: string): Runner {
  const { root, config } = found.project;
  const hasPytestName = fileMatcher(found.pytest.filePatterns);
  const lacksPytest = config.tests.framework !== 'unittest' && !hasPackage(found.installation, 'pytest');
  const waitsForPytest = (file: string) => lacksPytest && hasPytestName(file) && needsPytest(root, file);
  const runner = processRunner({
    name,
    singleTests: true,
    records: true,
    collects: (file) => isUnittestFile(root, file) || waitsForPytest(file),
    ...pythonCommands(found, program),
  });
  return {
    ...runner,
    async run(job, runEnvironment) {
      const leftOut = job.files.filter(waitsForPytest).map((file) => leftForPytest(found, file));
      if (leftOut.length === 0) return runner.run(job, runEnvironment);
      const files = job.files.filter((file) => !waitsForPytest(file));
      if (files.length === 0) return { status: 'ran', results: [], hits: new Map(), leftOut };
      const run = await runner.run({ ...job, files }, runEnvironment);
      if (run.status === 'broken') return run;
      return { ...run, leftOut: [...leftOut, ...(run.leftOut ?? [])] };
    },
  };
}

function isUnittestFile(root: string, file: string): boolean {
  if (basename(file) === '__init__.py') return definesOrImportsTests.test(readText(root, file) ?? '');
  return hasUnittestName(file) && !needsPytest(root, file);
}

function leftForPytest(found: PythonPackage, file: string): LeftOut {
  const reason = `Its tests need pytest, which is not installed.\nRun \`${installCommand(found, 'pytest')}\`.`;
  return { file, reason, excused: false };
}
