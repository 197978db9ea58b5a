// `ghost dismiss`: silences a finding for good.

import { dismissFinding } from '../../findings/dismiss.js';
import { loadProject } from '../../languages/open-project.js';
import { openFindings, pickFinding } from '../../state/findings.js';
import type { CommonFlags } from '../parse-arguments.js';
import { withOutput } from '../with-output.js';

export async function run([id = '']: string[], flags: CommonFlags): Promise<0> {
  const project = await loadProject('.');
  const finding = pickFinding(await openFindings(project.root), id);
  await withOutput(project, flags, (emit) => dismissFinding(project.root, emit, finding));
  return 0;
}
