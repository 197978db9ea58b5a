// `ghost findings`: lists the open findings, or explains one.

import { findRoot } from '../../languages/find-root.js';
import { printJson, printLine, printStyled } from '../../report/print.js';
import { renderFinding, renderFindingBriefly } from '../../report/render-finding.js';
import { currentStyle } from '../../report/terminal-style.js';
import { openFindings, pickFinding } from '../../state/findings.js';
import type { CommonFlags } from '../parse-arguments.js';

export async function run([id]: string[], flags: CommonFlags): Promise<0 | 1> {
  const open = await openFindings(findRoot('.'));
  const asked = id === undefined ? open : [pickFinding(open, id)];
  if (flags.json) {
    for (const { failingTests, ...finding } of asked) {
      const tests = failingTests.map(({ testFile, name, basis, held }) => ({
        testFile,
        name,
        basis,
        held: Boolean(held),
      }));
      printJson({ type: 'finding', fresh: false, ...finding, tests });
    }
  } else if (asked.length === 0) printLine('No open findings.');
  else {
    const render = id === undefined ? renderFindingBriefly : renderFinding;
    printStyled(asked.map((finding) => render(finding, currentStyle())).join('\n\n'));
  }
  return asked.some(({ verdict }) => verdict === 'bug') ? 1 : 0;
}
