/** PHPUnit's command line. */

import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { execute } from '../../driver/execute.js';
import type { DriverJob } from '../../driver/job.js';
import { selectedTests } from '../../driver/job.js';
import type { Strictness } from './teamcity.js';

const phpSettings = ['display_errors=stderr', 'log_errors=0', 'opcache.enable_cli=0'];

export interface PhpunitDetails {
  php: string;
  /** A project path, or an absolute one. */
  phpunit: string;
  /** A project path. */
  vendor?: string;
  hasBootstrap: boolean;
  hasDotenv: boolean;
  ownNamespaces: string[];
  strict: Strictness;
  limitSeconds: number;
  /** The kinds of PHP's own complaints that the configuration fails a run for, such as `Notice`. */
  failsOn: string[];
}

/** For `php`. Options come and go between versions, so PHPUnit is asked which it has. */
export async function phpunitArguments({ root, details }: DriverJob<PhpunitDetails>): Promise<string[]> {
  const { php, phpunit, vendor, hasBootstrap, failsOn } = details;
  const program = [...phpSettings.flatMap((setting) => ['-d', setting]), resolve(root, phpunit)];
  const help = await execute(php, [...program, '--help']);
  const isOffered = (option: string) => help.output.includes(option);
  // The first is the name from 13.3 on, where the second is deprecated.
  const noHistory = ['--do-not-record-test-run-history', '--do-not-cache-result'].find(isOffered);
  // From 10 on these are not in the log, and without the option only their number is printed.
  const displayed = failsOn.map((issue) => `--display-${issue.toLowerCase()}s`).filter(isOffered);
  return [
    ...program,
    ...['--log-teamcity', 'php://stdout', '--colors=never', '--no-coverage'],
    ...(noHistory ? [noHistory] : []),
    ...displayed,
    ...(vendor && !hasBootstrap ? ['--bootstrap', join(root, vendor, 'autoload.php')] : []),
  ];
}

/** Chooses the selected methods that are not among those that `ran`. */
export function filterArguments(file: string, ran: Set<string>): string[] {
  const selected = selectedTests(file)?.map((title) => title.at(-1) ?? '');
  const conditions: string[] = [];
  if (selected && !hasDependentTests(file)) conditions.push(`(?=${methodPattern(selected)})`);
  if (ran.size > 0) conditions.push(`(?!${methodPattern([...ran])})`);
  return conditions.length > 0 ? ['--filter', `/^${conditions.join('')}/`] : [];
}

/** Matches `Shop\CartTest::testAdds`, and `Shop\CartTest::testAdds with data set #1`. */
function methodPattern(methods: string[]): string {
  return `[^:]*::(?:${methods.join('|')})(?:[ #]|$)`;
}

/** PHPUnit skips a test when the one that it depends on is filtered out. */
function hasDependentTests(file: string): boolean {
  return /@depends\b|\bDepends\w*\(/.test(readFileSync(file, 'latin1'));
}
