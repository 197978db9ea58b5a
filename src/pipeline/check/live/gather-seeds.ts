// Turns what the person's tests gave to a file's symbols into seeds for the search, and keeps them for the write lane.
import type { Call } from '../../../contracts/cases.js';
import type { CodeSymbol, FileModel } from '../../../contracts/code-model.js';
import type { Fields } from '../../../contracts/live.js';
import { writeLiveSeeds } from '../../../generate/inputs/live-seeds.js';
import { readGrants } from '../../../project/grants.js';
import { openContext } from '../../open-context.js';
import type { Session } from '../../session.js';

/** By the symbol's name. A call that a test spells out is left out, since the search has read it there. */
export async function gatherSeeds(
  session: Session,
  file: string,
  inputs: [CodeSymbol, Fields[]][],
): Promise<Map<string, Call[]>> {
  const { project, index } = session;
  // A value of the real env file, secret or not, must not end in a test.
  if (readGrants(project.root, project.variables.user).envFiles.length > 0) return new Map();
  const context = await openContext(session, index.graph.file(file) as FileModel);
  const tests = index.graph.dependents(file).filter((path) => index.graph.file(path)?.test);
  const seeds = new Map<string, Call[]>();
  for (const [symbol, own] of inputs) {
    const mentioning = tests.filter((path) => index.bytes(path)?.includes(symbol.ownName));
    const written = squeeze(mentioning.map((path) => index.text(path)).join());
    const isNew = ({ expression }: Call) => !written.includes(squeeze(expression));
    const calls = (await writeLiveSeeds(context, symbol, own)).filter(isNew);
    if (calls.length > 0) seeds.set(symbol.name, calls);
  }
  session.liveSeeds?.set(file, seeds);
  return seeds;
}

/** Without layout, quotes and the names of keyword arguments. */
function squeeze(code: string): string {
  return code.replace(/\b\w+=|[\s'"]/g, '');
}
