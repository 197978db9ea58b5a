// Copies of many sources with probes for their branches, whose ids go on from one file to the next.
import type { CodeIndex } from '../../analyse/code-index.js';
import { withLayer } from '../../analyse/source-context.js';
import type { FileModel } from '../../contracts/code-model.js';
import type { Instrumented } from '../../contracts/probes.js';
import { outermostSymbols } from '../../graph/outermost.js';
import type { TestGroup } from '../../judge/evidence/examined.js';
import { isWithin } from '../../project/folders.js';
import { requireLanguage } from '../open-context.js';

/** By path. */
export type ProbedSources = Map<string, Instrumented & { firstBranch: number }>;

export async function instrumentAll(index: CodeIndex, sources: FileModel[]): Promise<ProbedSources> {
  const probed: ProbedSources = new Map();
  let firstBranch = 0;
  for (const source of sources) {
    const { path } = source;
    const probes = await requireLanguage(path).probes();
    const found = probes.instrument(path, index.text(path) ?? '', outermostSymbols(source), { firstBranch });
    probed.set(path, { ...found, firstBranch });
    firstBranch += found.branches.length;
  }
  return probed;
}

/** The group, with the copies in place of what it imports, and of its package's own files: a framework loads some by name. */
export function withProbedSources(index: CodeIndex, group: TestGroup, probed: ProbedSources): TestGroup {
  const { runEnvironment, files } = group;
  const loaded = new Set(files.flatMap((file) => index.graph.dependencies(file)));
  const language = requireLanguage(files[0] ?? '');
  const isOwn = (path: string) =>
    isWithin(path, runEnvironment.toolchain.packageDir) && requireLanguage(path) === language;
  const layer = new Map<string, string>();
  for (const [path, { text, branches }] of probed)
    if (branches.length > 0 && (loaded.has(path) || isOwn(path))) layer.set(path, text);
  return { ...group, runEnvironment: withLayer(runEnvironment, layer) };
}
