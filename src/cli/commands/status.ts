// `ghost status`: shows the daemon and the open findings. It must start at once, so it imports little.

import type { Finding } from '../../contracts/finding.js';
import { findRoot } from '../../languages/find-root.js';
import { counted } from '../../project/wording.js';
import { printJson, printLine, printStyled } from '../../report/print.js';
import { currentStyle, localTime } from '../../report/terminal-style.js';
import { type DaemonRecord, findDaemon } from '../../state/daemon-record.js';
import { openFindings } from '../../state/findings.js';
import { readUncheckedSymbols } from '../../state/unchecked.js';
import type { CommonFlags } from '../parse-arguments.js';

const shownFindings = 5;

export async function run([path = '.']: string[], flags: CommonFlags): Promise<0> {
  const root = findRoot(path);
  const daemon = findDaemon(root);
  const findings = await openFindings(root);
  const unchecked = await readUncheckedSymbols(root);
  const bugs = findings.filter(({ verdict }) => verdict === 'bug');
  if (flags.json) {
    const { birth, socket, ...shown } = daemon ?? {};
    printJson({
      type: 'status',
      running: !!daemon,
      ...shown,
      root,
      findings: findings.length,
      bugs: bugs.length,
      unchecked: unchecked.length,
    });
  } else {
    printLine(daemon ? describe(daemon) : `Ghost is not running in ${root}. Start it with \`ghost start\`.`);
    await printFindings(findings);
    if (unchecked.length > 0)
      printLine(`${counted(unchecked.length, 'unchecked symbol')}: \`ghost findings\` says why.`);
  }
  return 0;
}

function describe(daemon: DaemonRecord): string {
  const { root, pid, since, state, files, symbols, checks, testsKept, forEditors } = daemon;
  const place = `in ${root}${forEditors ? ' for as long as an editor is open' : ''} (pid ${pid}, since ${localTime(since)}).`;
  if (state !== 'ready') return `Ghost is ${state} ${place}`;
  return (
    `Ghost is running ${place}\n` +
    `Indexed ${counted(files, 'file')} and ${counted(symbols, 'symbol')}; ` +
    `since then ${counted(checks, 'check')} run and ${counted(testsKept, 'test')} kept.`
  );
}

async function printFindings(findings: Finding[]): Promise<void> {
  printLine(findings.length === 0 ? 'No open findings.' : `${counted(findings.length, 'open finding')}:`);
  if (findings.length === 0) return;
  const { renderFindingBriefly } = await import('../../report/render-finding.js');
  for (const finding of findings.slice(0, shownFindings)) {
    printStyled(`\n${renderFindingBriefly(finding, currentStyle())}`);
  }
  const more = findings.length - shownFindings;
  if (more > 0) printLine(`\nAnd ${more} more: \`ghost findings\` lists them all.`);
}
