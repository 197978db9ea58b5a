// `ghost findings`: lists the open findings, or explains one.

import { findRoot } from '../../languages/find-root.js';
import { printJson, printLine, printStyled } from '../../report/print.js';
import { renderFinding, renderFindingBriefly } from '../../report/render-finding.js';
import { renderUnchecked } from '../../report/render-unchecked.js';
import { currentStyle } from '../../report/terminal-style.js';
import { openFindings, pickFinding } from '../../state/findings.js';
import { readUncheckedSymbols } from '../../state/unchecked.js';
import type { CommonFlags } from '../parse-arguments.js';

export async function run([id]: string[], flags: CommonFlags): Promise<0 | 1> {
  const root = findRoot('.');
  const open = await openFindings(root);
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
  // With `--json` every line is a finding, and scripts count them.
  const unchecked = id === undefined && !flags.json ? await readUncheckedSymbols(root) : [];
  if (unchecked.length > 0) printStyled(`\n${renderUnchecked(unchecked, currentStyle()).join('\n')}`);
  return asked.some(({ verdict }) => verdict === 'bug') ? 1 : 0;
}
