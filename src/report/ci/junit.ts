// `ghost report --format junit`.

import { shorten } from '../../project/wording.js';
import { plainLine, plainText } from '../plain-text.js';
import { type Checkout, findingLine, formatMessage, formatTitle, type ReportedFinding } from './reported.js';

/** A test case for each finding. As with the exit status, only a bug fails; the others count as skipped. */
export function renderJunit(findings: ReportedFinding[], { prefix }: Checkout): string {
  const failures = findings.filter(({ verdict }) => verdict === 'bug').length;
  // Some readers take a report with no test in it for a broken run.
  const cases =
    findings.length > 0
      ? findings.map((finding) => testCase(finding, prefix))
      : ['    <testcase classname="ghost" name="No open findings" time="0"/>'];
  const totals = { name: 'ghost', tests: cases.length, failures, errors: 0, time: 0 };
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites${attributes(totals)}>`,
    `  <testsuite${attributes({ ...totals, skipped: findings.length - failures })}>`,
    ...cases,
    '  </testsuite>',
    '</testsuites>',
  ].join('\n');
}

function testCase(finding: ReportedFinding, prefix: string): string {
  const { id, verdict, summary } = finding;
  const file = prefix + finding.file;
  // Readers merge cases of the same name, and one file can have two findings with no symbol.
  const name =
    finding.symbol && verdict !== 'environment' ? formatTitle(finding) : `${formatTitle(finding)} (${id})`;
  const message = shorten(summary, 1000);
  const text = escaped(formatMessage(finding));
  return [
    `    <testcase${attributes({ classname: file, name, file, line: findingLine(finding), time: 0 })}>`,
    verdict === 'bug'
      ? `      <failure${attributes({ type: verdict, message })}>${text}</failure>`
      : `      <skipped${attributes({ message })}>${text}</skipped>`,
    '    </testcase>',
  ].join('\n');
}

function attributes(values: Record<string, string | number | undefined>): string {
  return Object.entries(values)
    .map(([name, value]) => (value === undefined ? '' : ` ${name}="${escaped(plainLine(String(value)))}"`))
    .join('');
}

/**
 * XML has no way to hold a control character, half a surrogate pair, U+FFFE or U+FFFF, so they are spelled out.
 * `#` and a leading `:` become references, so that printing has no workflow command to alter.
 */
function escaped(text: string): string {
  return plainText(text)
    .replace(/[\p{Surrogate}\ufffe\uffff]/gu, (char) => `\\u${char.charCodeAt(0).toString(16)}`)
    .replace(/[&<>"#]|(?<=^\s*):/gm, (char) => `&#${char.charCodeAt(0)};`);
}
