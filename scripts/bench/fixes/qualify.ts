// Tells whether a fix can be measured on here: a test of its own must fail before it, and pass after it.
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { XMLParser } from 'fast-xml-parser';
import { quote } from 'shell-quote';
import type { Checkout } from '../applications/checkout.js';
import { runCommand } from '../applications/own-command.js';
import { type Fix, isTestFile, saveFrom, switchTo } from './commits.js';

export interface Qualification {
  qualifies: boolean;
  /** A test of the parent's fails on the fixed source, and so asks for the fault. */
  isPinned: boolean;
}

interface TestCase {
  classname?: string;
  name?: string;
  failure?: unknown;
  error?: unknown;
  skipped?: unknown;
}

const report = 'ghost-bench-report.xml';
const timeout = 280_000;
const parser = new XMLParser({
  ignoreAttributes: false,
  attributeNamePrefix: '',
  processEntities: false,
  isArray: (name) => name === 'testsuite' || name === 'testcase',
});

export async function qualify(checkout: Checkout, fix: Fix): Promise<Qualification> {
  const parent = `${fix.commit}^`;
  await switchTo(checkout, fix.commit);
  const after = await runTests(checkout, fix);
  await saveFrom(checkout, parent, [fix.source]);
  const before = await runTests(checkout, fix);
  const qualifies = [...after.passed].some((test) => !before.passed.has(test));
  if (!qualifies) return { qualifies, isPinned: false };

  await switchTo(checkout, parent);
  await saveFrom(checkout, fix.commit, [fix.source]);
  const { failed } = await runTests(checkout, fix);
  return { qualifies, isPinned: [...failed].some((test) => !after.failed.has(test)) };
}

async function runTests(checkout: Checkout, { source, tests }: Fix) {
  const files = tests.filter((file) => isTestFile(file) && existsSync(join(checkout.copy, file)));
  const outcomes = { passed: new Set<string>(), failed: new Set<string>() };
  if (files.length === 0) return outcomes;
  const command = source.endsWith('.py')
    ? ['python', '-m', 'pytest', '-p', 'no:cacheprovider', `--junitxml=${report}`]
    : [
        'node_modules/.bin/vitest',
        'run',
        '--coverage.enabled=false',
        '--reporter=junit',
        `--outputFile=${report}`,
      ];
  const { output } = await runCommand(checkout, quote(command), { args: files, timeout });
  const path = join(checkout.copy, report);
  if (!existsSync(path))
    throw new Error(
      `${output.slice(-2000)}\n${command.join(' ')} wrote no report. Set ${checkout.project} up for its tests.`,
    );

  const suites: { testcase?: TestCase[] }[] =
    parser.parse(readFileSync(path, 'utf8')).testsuites?.testsuite ?? [];
  rmSync(path);
  for (const test of suites.flatMap(({ testcase = [] }) => testcase)) {
    const hasFailed = 'failure' in test || 'error' in test;
    if (!('skipped' in test)) outcomes[hasFailed ? 'failed' : 'passed'].add(`${test.classname} ${test.name}`);
  }
  return outcomes;
}
