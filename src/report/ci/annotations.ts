// `ghost report --format github`.

import { plainLine } from '../plain-text.js';
import {
  type Checkout,
  chooseRule,
  findingLine,
  formatMessage,
  formatTitle,
  type ReportedFinding,
} from './reported.js';

const commands = { error: 'error', warning: 'warning', note: 'notice' };

/** One workflow command of GitHub Actions for each finding. */
export function renderAnnotations(findings: ReportedFinding[], { prefix }: Checkout): string {
  return findings
    .map((finding) => {
      const properties = Object.entries({
        file: finding.file && plainLine(prefix + finding.file),
        line: findingLine(finding),
        title: formatTitle(finding),
      })
        .filter(([, value]) => value)
        .map(([name, value]) => `${name}=${escaped(String(value), /[%\r\n:,]/g)}`);
      const command = commands[chooseRule(finding).level];
      return `::${command} ${properties.join(',')}::${escaped(formatMessage(finding), /[%\r\n]/g)}`;
    })
    .join('\n');
}

const escaped = (text: string, special: RegExp): string => text.replace(special, encodeURIComponent);
