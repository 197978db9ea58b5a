import { changeSuite } from '../../suite/change-suite.js';
import { parseSuiteFile } from '../../suite/suite.js';
import { givingWay } from '../outdated-tests.js';
import type { Session } from '../session.js';
import type { TestGroup } from './affected-tests.js';
import type { CheckRequest } from './request.js';

/** A name that is declared twice stops the person's own test command, and the save of a test starts no write lane. */
export async function freeNames(
  { index, emit }: Session,
  { occasion }: CheckRequest,
  groups: TestGroup[],
): Promise<void> {
  for (const [file, { context, suite }] of groups.flatMap(({ suites }) => [...suites])) {
    if (!context.placement.dialect.taken?.length) continue;
    const saved = index.text(file) ?? '';
    // What is run has given way already, so a file that is run as it was saved has no clash.
    if (suite.text === saved) continue;
    const replace = givingWay(context, parseSuiteFile(context, file, saved)?.own ?? []);
    if (replace.length === 0) continue;
    const clash = `${file} declares a name that another file now has`;
    if (occasion !== 'check') await changeSuite(context, file, { replace });
    const message =
      occasion === 'check'
        ? `${clash}.\nThat fails your own test command until \`ghost generate\` updates the file.`
        : `${clash}, so Ghost renamed its own.`;
    emit({ type: 'notice', message });
  }
}
