// Turns a finding into a diagnostic.

import { type Diagnostic, DiagnosticSeverity, type Location, type Range } from 'vscode-languageserver/node';
import type { Finding } from '../../contracts/finding.js';
import { shorten } from '../../project/wording.js';
import { knownVerdict, verdictRules } from '../../report/ci/reported.js';
import { plainLine, plainText } from '../../report/plain-text.js';

const severities = {
  error: DiagnosticSeverity.Error,
  warning: DiagnosticSeverity.Warning,
  note: DiagnosticSeverity.Information,
};

export function toDiagnostic(
  finding: Finding,
  range: Range,
  tests: { name: string; location: Location }[],
): Diagnostic {
  return {
    range,
    severity: severities[verdictRules[knownVerdict(finding)].level],
    source: 'ghost',
    code: finding.id,
    message: formatMessage(finding),
    ...(tests.length > 0 && {
      relatedInformation: tests.map(({ name, location }) => ({
        location,
        message: name ? `${plainLine(shorten(name, 200))} fails` : 'This test file fails',
      })),
    }),
  };
}

/** The first line stands alone, since beside the code there is room for no more. */
function formatMessage(finding: Finding): string {
  const { summary, detail, change, reproduction } = finding;
  const verdict = knownVerdict(finding);
  const value = (text: string) => plainLine(shorten(text, 200));
  const part = (text: string | undefined, most: number) => text && plainText(shorten(text, most)).trimEnd();
  const headline =
    verdict === 'changed' && change
      ? `${value(change.input)} gave ${value(change.before)}, now ${value(change.now)}`
      : part(summary, 600);
  return [
    `${verdict}: ${headline}`,
    part(detail, 500),
    reproduction && `\nTo reproduce:\n${part(reproduction, 2000)}`,
  ]
    .filter(Boolean)
    .join('\n');
}

/**
 * The line of a test, from 0. A runner reports its name behind those of its groups, and before its parameters, so
 * the longest end of the name that the file holds as a title or declares is taken.
 */
export function lineOfTest(lines: string[], reported: string): number {
  for (const name of [reported, reported.replace(/(\[.*\]|\(.*\)|\/.*| with data set .*)$/, '')]) {
    for (const { index } of name.slice(0, 300).matchAll(/(?<=^|[\s.:#])[^\s.:#]/g)) {
      const end = name.slice(index);
      const declared = /^[\p{ID_Continue}$]+$/u.test(end) ? end : undefined;
      const line = lines.findIndex(
        (text) =>
          ['"', "'", '`'].some((quote) => text.includes(quote + end + quote)) ||
          (declared && (text.includes(` ${declared}(`) || text.endsWith(` ${declared}`))),
      );
      if (line >= 0) return line;
    }
  }
  return 0;
}
