// Lists a project's public symbols and possible slips, and which of them its suite runs. Nothing of Ghost's takes part.
import { copyFileSync, lstatSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { extname, isAbsolute, join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { execa } from 'execa';
import picomatch from 'picomatch';
import { pathInCopy, saveFiles } from './checkout.js';
import { buildSearchPath, runCommand, type Suite } from './own-command.js';
import { readSummary } from './runners.js';
import { analyseScript } from './script-slips.js';
import { type Analysis, readSource, type Slip } from './slip.js';

export interface PublicSymbol {
  file: string;
  name: string;
  isRun: boolean;
}

export interface ProbedSlip {
  slip: Slip;
  isRun: boolean;
  /** The test files that run its statement. Empty where the runner does not tell: then any may. */
  tests: string[];
}

const extensions = {
  python: ['.py'],
  javascript: ['.js', '.jsx', '.cjs', '.mjs', '.ts', '.tsx', '.cts', '.mts', '.vue'],
};

const isNotApplicationCode = picomatch(
  [
    '**/{test,tests,testing,__tests__,__mocks__,e2e,cypress,migrations}/**',
    '**/*.{test,spec,stories,config,min,d}.*',
    '**/{test,tests,conftest,test_*,*_test}.py',
  ],
  { dot: true },
);

/** Those that the suite could catch. */
export async function listReachedSlips(suite: Suite): Promise<ProbedSlip[]> {
  return (await probeSuite(suite)).slips.filter(({ isRun }) => isRun);
}

export async function probeSuite(suite: Suite): Promise<{ slips: ProbedSlip[]; symbols: PublicSymbol[] }> {
  const { checkout } = suite;
  const probeFolder = join(checkout.repository, '.slip-probes');
  const log = join(probeFolder, 'log');
  const analyses = await analyseSources(suite, log);

  mkdirSync(pathInCopy(checkout, probeFolder));
  writeFileSync(pathInCopy(checkout, log), '');
  const pythonProbe = pathInCopy(checkout, join(probeFolder, 'slip_probe.py'));
  copyFileSync(new URL('slip_probe.py', import.meta.url), pythonProbe);
  const probed = Object.entries(analyses).filter(([, { symbols }]) => symbols.length > 0);
  const restore = saveFiles(checkout, Object.fromEntries(probed.map(([file, one]) => [file, one.probed])));
  const { output } = await runCommand(checkout, suite.command, { env: { PYTHONPATH: probeFolder } });
  restore();
  const testsByProbe = parseLog(readFileSync(pathInCopy(checkout, log), 'utf8'), checkout.project);
  rmSync(pathInCopy(checkout, probeFolder), { recursive: true });

  const passed = readSummary(output)?.counts.passed ?? 0;
  if (passed < suite.counts.passed) {
    console.error(output.slice(-3000));
    console.error(`With probes, ${passed} of ${suite.counts.passed} tests pass, so some slips go untried.`);
  }

  const slips: ProbedSlip[] = [];
  const symbols: PublicSymbol[] = [];
  for (const [file, analysis] of probed) {
    for (const { slip, probe } of analysis.candidates) {
      const tests = testsByProbe.get(probe) ?? new Set();
      slips.push({ slip, isRun: tests.size > 0, tests: tests.has('') ? [] : [...tests].sort() });
    }
    for (const { name, probe } of analysis.symbols)
      symbols.push({ file, name, isRun: testsByProbe.has(probe) });
  }
  return { slips, symbols };
}

async function analyseSources({ checkout, runner }: Suite, log: string): Promise<Record<string, Analysis>> {
  const { stdout } = await execa('git', ['ls-files', '-z'], { cwd: checkout.project });
  const texts: Record<string, string> = {};
  for (const file of stdout.split('\0')) {
    if (!extensions[runner.language].includes(extname(file)) || isNotApplicationCode(file)) continue;
    // A save through a link could reach the checkout itself.
    if (!lstatSync(join(checkout.project, file), { throwIfNoEntry: false })?.isFile()) continue;
    const text = readSource(checkout, file);
    if (!isGenerated(text)) texts[file] = text;
  }
  if (runner.language === 'javascript') {
    return Object.fromEntries(
      Object.entries(texts).map(([file, text]) => [file, analyseScript(file, text, log)]),
    );
  }
  // The project's own Python knows its syntax. With these flags it loads none of the project's packages.
  const script = fileURLToPath(new URL('python_slips.py', import.meta.url));
  const analysed = await execa('python3', ['-I', '-S', '-B', script, log], {
    input: JSON.stringify(texts),
    env: { PATH: buildSearchPath(checkout) },
  });
  return JSON.parse(analysed.stdout);
}

function isGenerated(text: string): boolean {
  return /@generated|(is|was|auto-?) ?generated/i.test(text.slice(0, 500));
}

function parseLog(log: string, project: string): Map<string, Set<string>> {
  const testsByProbe = new Map<string, Set<string>>();
  for (const line of log.split('\n')) {
    const [probe = '', test = ''] = line.split('\t');
    const tests = testsByProbe.get(probe) ?? new Set();
    testsByProbe.set(probe, tests.add(isAbsolute(test) ? relative(project, test) : test));
  }
  return testsByProbe;
}
