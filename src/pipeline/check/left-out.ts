/** Says which tests were needed and did not run. */
import { extname } from 'node:path';
import { isTestOutcome, type LeftOut, type TestResult } from '../../contracts/results.js';
import { languageOf } from '../../languages/registry.js';
import { toolchainOf } from '../../select/unindexed-tests.js';
import type { Session } from '../session.js';

const mostNames = 5;

/** Gives those that the project's own test command would have run. */
export async function tellLeftOut(
  session: Session,
  leftOut: LeftOut[],
  results: TestResult[],
): Promise<LeftOut[]> {
  for (const { file, reason, excused } of leftOut) {
    const names = excused ? [] : await namesWithoutResult(session, file, results);
    const rest = names.length > mostNames ? ` and ${names.length - mostNames} more` : '';
    const list = names.length > 0 ? `\nNot run: ${names.slice(0, mostNames).join(', ')}${rest}.` : '';
    session.emit({ type: 'skipped', file, reason: reason + list, quiet: false });
  }
  return leftOut.filter(({ excused }) => !excused);
}

/** As far as they can be read off the file. */
async function namesWithoutResult(
  { project, index }: Session,
  file: string,
  results: TestResult[],
): Promise<string[]> {
  const syntax = await languageOf(file)?.testSyntax();
  const toolchain = await toolchainOf(project, file);
  if (!syntax || !toolchain || !index.graph.file(file)?.test) return [];
  const dialect = { framework: toolchain.framework, extension: extname(file) };
  const text = index.text(file) ?? '';
  const written = [...(syntax.list(text, dialect) ?? []), ...(syntax.listGrouped?.(text, dialect) ?? [])];
  const ran = results.filter(isTestOutcome).filter((result) => result.file === file);
  // A test with parameters runs under a longer name.
  const hasRun = (name: string) =>
    ran.some((result) => result.name === name || result.name.startsWith(`${name}[`));
  return written.map(({ name }) => name).filter((name) => !hasRun(name));
}
