import { readExamples } from '../../generate/builtin/examples/read-examples.js';
import { tryExamples } from '../../generate/builtin/examples/try-examples.js';
import { diffFiles } from '../../graph/diff.js';
import type { CodeSymbol, FileModel } from '../../graph/model.js';
import { type Past, readPast } from '../../judge/past.js';
import { languageOf } from '../../languages/registry.js';
import { GhostError } from '../../project/error.js';
import { shorten } from '../../project/wording.js';
import type { Site } from '../../run/site.js';
import type { Witness } from '../../state/finding.js';
import { readSuiteFile } from '../../suite/change-suite.js';
import { testKey } from '../../suite/identity.js';
import { suiteFilesOf } from '../../suite/suite.js';
import { openSite, openTarget } from '../open-target.js';
import { recordFindings } from '../record-findings.js';
import type { Session } from '../session.js';
import { settle } from '../write/settle.js';

interface Untried {
  site: Site;
  /** Those with an example that is no test yet. */
  symbols: CodeSymbol[];
  inSuite: Set<string>;
}

/**
 * Tries the documented examples of what is new or edited since a commit, and opens a finding for each symbol
 * that contradicts one. It writes no test, so it serves where no write lane follows.
 */
export async function checkExamples(
  session: Session,
  files: string[],
  { since, signal }: { since: string; signal?: AbortSignal },
): Promise<void> {
  const { project, index, emit } = session;
  const sources = files
    .filter((file) => index.scope.generates(file) && !index.problem(file))
    .flatMap((file) => index.graph.file(file) ?? [])
    .filter(({ path, test }) => !test && languageOf(path)?.examples);
  const paths = sources.map(({ path }) => path);
  const past = await readPast(project.root, index, paths, since);
  for (const source of sources) {
    const symbols = editedSymbols(source, past);
    if (symbols.length === 0) continue;
    let untried: Untried | undefined;
    try {
      untried = await untriedOf(await openSite(session, source, { signal }), symbols);
      const witnesses = await contradictions(session, untried, past);
      signal?.throwIfAborted();
      if (witnesses.length > 0) await recordFindings(project.root, emit, witnesses);
    } catch (error) {
      if (!(error instanceof GhostError)) throw error;
      // Without a toolchain it is not known that there are any.
      const type = untried ? 'notice' : 'debug';
      session.emitOnce({ type, message: `The examples of ${source.path} were not tried: ${error.message}` });
    }
  }
}

function editedSymbols(source: FileModel, past: Past): CodeSymbol[] {
  const { added, codeChanged, docsChanged, affected } = diffFiles(past.get(source.path)?.model, source);
  return [...new Set([...added, ...codeChanged, ...docsChanged, ...affected])].filter(
    ({ access, stub }) => access && !stub,
  );
}

async function untriedOf(site: Site, symbols: CodeSymbol[]): Promise<Untried> {
  const inSuite = new Set<string>();
  for (const path of suiteFilesOf(site.index, site.source.path))
    for (const test of (await readSuiteFile(site, path)).tests) inSuite.add(testKey(site, test));
  const untried: CodeSymbol[] = [];
  for (const symbol of symbols) {
    const isUntried = (await readExamples(site, symbol)).some(({ readings }) =>
      readings.every(
        (found) => !inSuite.has(testKey(site, site.syntax.fromCase('case', found, site.placement.dialect))),
      ),
    );
    if (isUntried) untried.push(symbol);
  }
  return { site, symbols: untried, inSuite };
}

async function contradictions(
  session: Session,
  { site, symbols, inSuite }: Untried,
  past: Past,
): Promise<Witness[]> {
  if (symbols.length === 0) return [];
  const target = await openTarget(site);
  try {
    const witnesses: Witness[] = [];
    const unrun: string[] = [];
    for (const symbol of symbols) {
      const { candidates, seeds } = await tryExamples(target, symbol);
      if (seeds.length === 0) unrun.push(symbol.name);
      const fresh = candidates.filter(({ test }) => !inSuite.has(testKey(site, test)));
      witnesses.push(...(await settle({ ...session, model: undefined }, target, past, fresh)).witnesses);
    }
    if (unrun.length > 0)
      session.emitOnce({
        type: 'notice',
        message: `The examples of ${shorten(unrun.join(', '), 100)} in ${site.source.path} were not checked: they do not run as written, or the file does not load.`,
      });
    return witnesses;
  } finally {
    await target.worker.close();
  }
}
