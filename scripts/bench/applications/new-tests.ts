// What `ghost generate` adds to an application, and what Ghost then says of the slips that the application's suite missed.
import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { execa } from 'execa';
import picomatch from 'picomatch';
import { percent, printRows, timed } from '../table.js';
import { type PublicSymbol, probeSuite } from './candidates.js';
import { type Checkout, pathInCopy } from './checkout.js';
import { applyRemedies, type Launcher, runGhost } from './ghost.js';
import { runUntouched, type Suite } from './own-command.js';
import { findMissedSlips, type SearchOptions } from './search-slips.js';
import { isReport, printEvents, watchSlips } from './watch-slips.js';

/** Such as `# ghost: Cart.total, observed (a47899)`. */
const marker = /(?:#|\/\/) ghost: (.+?), (?:stated|inferred|observed)/g;

/** `patterns` name the files of the application's services, routes, hooks and models. */
export async function measureNewTests(
  launcher: Launcher,
  suite: Suite,
  patterns: string[],
  options: SearchOptions,
): Promise<void> {
  const { checkout } = launcher;
  const isChosen = picomatch(patterns);
  const before = await probeSuite(suite);
  const untested = before.symbols.filter(({ file, isRun }) => isChosen(file) && !isRun);
  const candidates = before.slips.filter(({ slip }) => isChosen(slip.file));
  const slips = await findMissedSlips(suite, candidates, options);

  await applyRemedies(launcher);
  const files = [...new Set(before.symbols.map(({ file }) => file))].filter((file) => isChosen(file));
  const [{ events }, seconds] = await timed(() => runGhost(launcher, 'generate', ...files));
  printEvents('Generated', events);
  const marked = await commitNewTests(checkout);
  const grown = await runUntouched(checkout, suite.command);
  const { symbols } = await probeSuite(grown);
  const isRunNow = (symbol: PublicSymbol) =>
    symbols.some(({ file, name, isRun }) => isRun && file === symbol.file && name === symbol.name);
  const tested = untested.filter((symbol) => isRunNow(symbol) && marked.has(symbol.name));
  for (const { file, name } of untested.filter((symbol) => !tested.includes(symbol)))
    console.log(`No test: ${file} ${name}`);

  const known = events.filter(isReport);
  const outcomes = await watchSlips(launcher, slips, known, isReport);
  const reported = outcomes.filter(({ onSymbol }) => onSymbol).length;
  printRows({
    [basename(checkout.project)]: {
      'Symbols with no test': untested.length,
      'Get one': `${tested.length} (${percent(tested.length / untested.length)})`,
      'Are run': untested.filter(isRunNow).length,
      'Tests added': grown.counts.passed - suite.counts.passed,
      'Newly failing': grown.counts.failed - suite.counts.failed,
      Findings: known.length,
      Seconds: seconds.toFixed(0),
      'Missed slips': slips.length,
      Reported: `${reported} (${percent(reported / slips.length)})`,
    },
  });
}

/** Gives the names in their markers. */
async function commitNewTests(checkout: Checkout): Promise<Set<string>> {
  const cwd = pathInCopy(checkout, checkout.project);
  const identity = ['-c', 'user.name=Benchmark', '-c', 'user.email=benchmark@example.com'];
  const git = (...args: string[]) =>
    execa('git', [...identity, '-c', 'core.hooksPath=/dev/null', ...args], { cwd, lines: true });
  const { stdout: files } = await git('ls-files', '--others', '--modified', '--exclude-standard', '*ghost*');
  if (files.length > 0) await git('add', '--', ...files);
  await git('commit', '--allow-empty', '--message', 'Add tests');
  const texts = files.map((file) => readFileSync(join(cwd, file), 'utf8'));
  return new Set(texts.flatMap((text) => [...text.matchAll(marker)].map(([, name = '']) => name)));
}
