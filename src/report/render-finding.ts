// The text of a finding, brief or in full.

import type { FailingTest, Finding, Verdict } from '../contracts/finding.js';
import { shorten } from '../project/wording.js';
import { plainLine, plainText } from './plain-text.js';
import { type Colour, displayWidth, plainStyle, type Style, wrap } from './terminal-style.js';

type Shown = Omit<Finding, 'failingTests'>;

export const looks: Record<Verdict, { mark: string; colour: Colour }> = {
  bug: { mark: '✗', colour: 'red' },
  changed: { mark: '~', colour: 'yellow' },
  unsure: { mark: '?', colour: 'yellow' },
  flaky: { mark: '≈', colour: 'yellow' },
  environment: { mark: '!', colour: 'yellow' },
  'test-mistake': { mark: '·', colour: 'dim' },
};

const hintEdge = 79;
const briefLimit = 400;

/** A finding in a few lines, with the command that deals with it at the right edge. */
export function renderFindingBriefly(finding: Shown, style: Style = plainStyle): string {
  const { indent, room } = margins(style);
  const lines = describe(finding, room, briefLimit);
  const hint = `ghost ${finding.verdict === 'changed' ? 'accept' : 'findings'} ${plainLine(finding.id)}`;
  const hintColumn = Math.min(room, hintEdge - indent.length) - hint.length;
  const beside = displayWidth(lines.at(-1) ?? '') + 2 <= hintColumn ? (lines.pop() ?? '') : '';
  lines.push(beside + ' '.repeat(Math.max(0, hintColumn - displayWidth(beside))) + style.paint('dim', hint));
  return [heading(finding, style), ...lines.map((line) => indent + line)].join('\n');
}

/** All that is known of a finding: evidence, reproduction, the tests behind it, and what can be done. */
export function renderFinding(finding: Finding, style: Style = plainStyle): string {
  const { indent, room } = margins(style);
  const section = (title: string, lines: string[]) =>
    lines.length === 0 ? [] : ['', style.paint('bold', title), ...lines.map((line) => line && `  ${line}`)];
  const bullet = (text: string) =>
    wrap(plainText(text), room + indent.length - 4).map((line, index) => `${index ? ' ' : '-'} ${line}`);
  const { reproduction } = finding;
  return [
    heading(finding, style),
    ...describe(finding, room, Infinity).map((line) => indent + line),
    ...section('Evidence', finding.evidence.flatMap(bullet)),
    ...section('Reproduction', reproduction ? plainText(reproduction).trimEnd().split('\n') : []),
    ...section('Tests', finding.failingTests.map(describeFailingTest).flatMap(bullet)),
    ...section('What to do', remedies(finding).flatMap(bullet)),
  ].join('\n');
}

export function formatLocation({ file, line }: Shown): string {
  return plainLine(line > 0 ? `${file}:${line}` : file);
}

function margins({ columns = Infinity }: Style): { indent: string; room: number } {
  const indent = ' '.repeat(columns < 60 ? 2 : 7);
  return { indent, room: columns - 1 - indent.length };
}

function heading(finding: Shown, { paint }: Style): string {
  const { mark, colour } = looks[finding.verdict];
  const symbol = finding.symbol && paint('bold', plainLine(finding.symbol));
  return [paint(colour, `${mark} ${finding.verdict}`), formatLocation(finding), symbol]
    .filter(Boolean)
    .join('  ');
}

function describe({ verdict, summary, detail, change }: Shown, room: number, limit: number): string[] {
  const sentences = (text?: string) => (text ? wrap(plainText(shorten(text, limit)), room) : []);
  if (!change) return [...sentences(summary), ...sentences(detail)];
  const value = (text: string) => plainLine(shorten(text, limit));
  const input = value(change.input);
  const before = value(change.before);
  const now = value(change.now);
  const oneLine = `${input}   before ${before}   now ${now}`;
  const fits = displayWidth(oneLine) <= Math.min(room, 100);
  const values = fits ? [oneLine] : [input, `before ${before}`, `now    ${now}`];
  // The summary of a `changed` finding only says the same in words.
  if (verdict === 'changed') return [...values, ...sentences(detail)];
  return [...sentences(summary), ...values, ...sentences(detail)];
}

function describeFailingTest({ testFile, name, basis, held }: FailingTest): string {
  const origin = basis ? `Ghost's, ${basis}${held ? ', not in the suite' : ''}` : 'yours';
  return `${plainLine(testFile)}  ${plainLine(name)}  (${origin})`;
}

function remedies({ id, verdict }: Shown): string[] {
  const dismiss = `To silence it for good: ghost dismiss ${id}`;
  if (verdict === 'bug') return ['Fix the code, or what it contradicts, and this closes by itself.', dismiss];
  if (verdict === 'changed') return [`If the change is meant: ghost accept ${id}`, dismiss];
  return [dismiss];
}
