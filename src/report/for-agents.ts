// Words for a coding agent: few, with no layout, and never an invitation to bend a test. Redact them before they go.

import { doesNotParse } from '../analyse/read-source.js';
import type { Finding } from '../contracts/finding.js';
import type { GraphNode } from '../graph/export.js';
import type { RequestOutcome } from '../pipeline/requests/contract.js';
import { groupBy } from '../project/collections.js';
import { counted, shorten } from '../project/wording.js';
import type { Impact } from '../select/impact.js';
import { plainLine, plainText } from './plain-text.js';
import { formatLocation } from './render-finding.js';
import { describeUnchecked } from './render-unchecked.js';

const mostFindings = 5;
const mostFiles = 8;

const advice = [
  ['bug', 'A bug closes by itself once the code is fixed. Do not edit a test to agree with it.'],
  [
    'changed',
    'If a change is not meant, restore the old behaviour. If the task asked for it, `ghost accept <id>` updates the tests.',
  ],
  ['unsure', 'For `unsure`, decide from the docs whether the code or the test is right.'],
] as const;

/** One line if all is well. */
export function describeOutcome(outcome: RequestOutcome): string {
  const { checked, written, skipped, problems, notices, findings, unchecked = [] } = outcome;
  const ran = checked.filter(
    ({ passed, failed, dismissed = 0, unimported }) => failed + dismissed > 0 || (passed > 0 && !unimported),
  );
  // A daemon runs such a file as it last parsed, so a pass would be of other code.
  const isUnparsed = skipped.some(({ reason }) => reason.startsWith(doesNotParse));
  const lines = [
    ...listFirstFew(
      problems,
      3,
      ({ message }) => `Could not run everything: ${plainText(shorten(message, 900))}`,
    ),
    ...describeFindings(findings),
    ...listFirstFew(describeUnchecked(unchecked), mostFiles, String),
    ...describeCounts(
      ran,
      findings.length + problems.length + unchecked.length === 0 &&
        !isUnparsed &&
        !ran.some(({ partial }) => partial),
    ),
    ...listFirstFew(written, mostFiles, describeWritten),
    ...listFirstFew(skipped, mostFiles, describeSkipped),
    ...listFirstFew(notices, 3, (notice) => plainText(shorten(notice, 400))),
  ];
  const isUntested = ran.length + written.length + findings.length + problems.length + unchecked.length === 0;
  const untested = checked.length > 0 || skipped.length === 0;
  if (isUntested && untested && !isUnparsed) lines.unshift('No findings, and no tests cover this yet.');
  return lines.join('\n');
}

function describeSkipped({ file, symbol, reason }: RequestOutcome['skipped'][number]): string {
  const subject = symbol ? `${shorten(symbol, 100)} in ${file}` : file;
  const sentences = shorten(reason, 300).replace(/\.?\n/g, '. ');
  return `${plainLine(subject)} was skipped: ${plainLine(sentences).replace(/\.$/, '')}.`;
}

export function describeFindings(findings: Finding[], most = mostFindings): string[] {
  return listFirstFew(findings, most, describeFinding);
}

function describeFinding(finding: Finding): string {
  const { id, verdict, symbol, summary, detail, change } = finding;
  const value = (text: string) => plainLine(shorten(text, 200));
  const what =
    verdict === 'changed' && change
      ? `${value(change.input)} gave ${value(change.before)} before, and gives ${value(change.now)} now`
      : plainLine(shorten(summary, 400));
  const head = [verdict, formatLocation(finding), plainLine(shorten(symbol, 100))].filter(Boolean).join(' ');
  return `[${plainLine(id)}] ${head}: ${what}${detail ? `\n  ${plainLine(shorten(detail, 300))}` : ''}`;
}

/** What a person would see in `ghost findings <id>`, cut to size. */
export function explainFinding(finding: Finding): string {
  const { evidence, reproduction, failingTests } = finding;
  const section = (title: string, lines: string[]) => (lines.length > 0 ? [`${title}:`, ...lines] : []);
  const tests = listFirstFew(failingTests, 5, ({ testFile, name, basis, held }) => {
    const origin = basis ? `Ghost's, ${basis}${held ? ', not in the suite' : ''}` : "the developer's";
    return `- ${plainLine(testFile)} ${plainLine(shorten(name, 150))} (${origin})`;
  });
  return [
    describeFinding(finding),
    ...section(
      'Evidence',
      listFirstFew(evidence, 6, (line) => `- ${plainLine(shorten(line, 300))}`),
    ),
    ...section('Reproduction', reproduction ? [plainText(shorten(reproduction.trimEnd(), 1500))] : []),
    ...section(failingTests.every(({ stillPasses }) => stillPasses) ? 'Seen in' : 'Failing tests', tests),
    ...listAdvice([finding]),
  ].join('\n');
}

export function listAdvice(findings: Finding[]): string[] {
  const verdicts = new Set(findings.map(({ verdict }) => verdict));
  return advice.filter(([verdict]) => verdicts.has(verdict)).map(([, line]) => line);
}

function describeCounts(ran: RequestOutcome['checked'], isWell: boolean): string[] {
  if (ran.length === 0) return [];
  const tally = ({ passed, failed, dismissed }: RequestOutcome['checked'][number]) =>
    `${counted(passed, 'test')} passed${failed > 0 ? `, ${failed} failed` : ''}${dismissed ? `, ${dismissed} dismissed` : ''}`;
  // Where a package's entry point loads all of it, each of its files has the same tests.
  const groups = groupBy(
    ran.toSorted((a, b) => b.failed - a.failed),
    tally,
  );
  const files = listFirstFew(
    [...groups],
    mostFiles,
    ([counts, group]) => `${listFirstFew(group, 3, ({ file }) => plainLine(file)).join(', ')}: ${counts}`,
  );
  return [`${isWell ? 'No findings. ' : ''}${files.join('; ')}.`];
}

function describeWritten({ file, testFile, kept, removed }: RequestOutcome['written'][number]): string {
  if (kept + removed === 0) return `${plainLine(file)}: no new test was worth keeping.`;
  return `${plainLine(file)}: ${counted(kept, 'test')} written${removed > 0 ? ` and ${removed} removed` : ''} in ${plainLine(testFile)}.`;
}

export function listFirstFew<T>(items: T[], most: number, describe: (item: T) => string): string[] {
  const lines = items.slice(0, most).map(describe);
  if (items.length > most) lines.push(`… and ${items.length - most} more`);
  return lines;
}

const mostOfAKind = 12;

/** What a change to the symbol can break, for a model's context. */
export function describeImpact({
  symbol,
  affected: { nodes, edges },
  possibleCallers,
  testFiles,
}: Impact): string {
  const members = edges
    .filter(({ kind, from }) => kind === 'has-method' && from === symbol.id)
    .map(({ to }) => to);
  const own = new Set([symbol.id, ...members]);
  const direct = new Set(edges.filter(({ to }) => own.has(to)).map(({ from }) => from));
  const tests = new Set(testFiles);
  const others = nodes.filter(({ id }) => !own.has(id));
  const isTest = ({ file }: GraphNode) => tests.has(file) && file !== symbol.file;
  const users = others.filter((node) => !isTest(node) && node.kind !== 'route');
  const reaching = new Set(others.filter(isTest).map(({ file }) => file));
  const sections = [
    section('Used by', users.filter(({ id }) => direct.has(id)).map(describeNode)),
    section('And through those by', users.filter(({ id }) => !direct.has(id)).map(describeNode)),
    section('Routes', others.filter(({ kind }) => kind === 'route').map(describeNode)),
    section(
      'Perhaps called in',
      possibleCallers.filter((file) => !reaching.has(file)),
    ),
    section('Test files that reach it', [...reaching]),
    section(
      'Other test files that load its file',
      testFiles.filter((file) => !reaching.has(file) && !possibleCallers.includes(file)),
    ),
  ];
  const lines = [`${symbol.kind} ${plainLine(describeNode(symbol))}`];
  if (users.length + possibleCallers.length === 0)
    lines.push('Nothing else in the project is known to use it.');
  lines.push(...sections.flat());
  if (testFiles.length === 0) lines.push('No test loads its file.');
  return lines.join('\n');
}

function section(title: string, items: string[]): string[] {
  if (items.length === 0) return [];
  return [
    `${title} (${items.length}):`,
    ...listFirstFew(items, mostOfAKind, (item) => `- ${plainLine(item)}`),
  ];
}

function describeNode({ name, file, line }: GraphNode): string {
  return line === undefined ? file : `${name} in ${file}:${line}`;
}
