// Lets the `observed` tests of a first draft follow it: they are outdated by its next edit, and written anew.

import type { CodeIndex } from '../analyse/code-index.js';
import type { SourceContext } from '../analyse/source-context.js';
import type { CodeSymbol, SymbolId } from '../contracts/code-model.js';
import { parseCommitted } from '../findings/returns/departures.js';
import { listTransitiveUses } from '../graph/callees.js';
import { hashCodeBehind } from '../graph/code-hash.js';
import { findFirstDrafts, hasSymbol } from '../judge/first-drafts.js';
import { shortHash } from '../project/hash.js';
import {
  type FirstDraft,
  readAllFirstDrafts,
  readFirstDrafts,
  writeFirstDrafts,
} from '../state/first-drafts.js';
import { readRecentTests } from '../suite/committed-tests.js';
import { testKey } from '../suite/identity.js';
import type { OwnTest } from '../suite/suite.js';

/** Each name that a draft has had while it was typed stays behind. The latest are first. */
const mostAway = 50;

/** Notes the code of the file's first drafts, once no test of an earlier one is left. `drafts` are those of the whole project. */
export async function noteFirstDrafts(
  root: string,
  index: CodeIndex,
  file: string,
  drafts: CodeSymbol[],
): Promise<void> {
  const noted = drafts
    .filter((draft) => draft.file === file)
    .map((draft) => {
      const uses = listTransitiveUses(index.graph, draft)
        .filter((used) => used.file !== file && hasSymbol(drafts, used))
        .map((used) => ({ file: used.file, name: used.name }));
      return { file, name: draft.name, uses, hash: hashCode(index, [draft, ...uses]) };
    });
  const away = (await readFirstDrafts(root, file))
    .filter((draft) => !index.graph.symbol(draft))
    .map((draft) => ({ ...draft, wasAway: true }));
  await writeFirstDrafts(root, file, [...noted, ...away.slice(0, mostAway)]);
}

/** The first drafts that an edit of these files has changed, in whichever file they are. */
export async function listEditedDrafts(root: string, index: CodeIndex, files: string[]): Promise<SymbolId[]> {
  return (await readAllFirstDrafts(root)).filter((draft) => {
    const parts = [draft, ...draft.uses];
    const isConcerned = index.graph.symbol(draft) && parts.some(({ file }) => files.includes(file));
    return isConcerned && draft.hash !== hashCode(index, parts);
  });
}

/** Those of one file's tests that record an earlier state of a first draft, and were not committed. */
export async function findOvertakenTests(context: SourceContext, own: OwnTest[]): Promise<OwnTest[]> {
  const { index, source } = context;
  const { root } = context.runEnvironment.project;
  const differing = (await readFirstDrafts(root, source.path)).filter(
    (draft) => draft.hash !== hashCode(index, [draft, ...draft.uses]),
  );
  const edited = (await dropNamesakes(root, index, differing))
    .map(({ name }) => name)
    .filter((name) => !own.some(({ symbol, accepted }) => symbol === name && accepted));
  const observed = own.filter(({ symbol, basis }) => basis === 'observed' && edited.includes(symbol));
  if (!observed[0]) return [];

  // A commit since it was noted ends a first draft.
  const symbols = (await parseCommitted(root, source.path))?.model.symbols ?? [];
  // A reset, or the commit of a removal, makes a committed symbol look like a first draft.
  const committed = await readRecentTests(context, observed[0].testFile, edited);
  const committedKeys = new Set(committed.map(({ test }) => testKey(context, test)));
  return observed.filter(
    ({ symbol, test }) =>
      !symbols.some(({ name, stub }) => name === symbol && !stub) &&
      !committedKeys.has(testKey(context, test)),
  );
}

/** While a draft was away, a committed symbol may have been given its name. */
async function dropNamesakes(root: string, index: CodeIndex, noted: FirstDraft[]): Promise<FirstDraft[]> {
  const back = noted.flatMap((draft) => (draft.wasAway && index.graph.symbol(draft)) || []);
  const drafts = back.length > 0 ? await findFirstDrafts(root, index, back) : [];
  return noted.filter((draft) => !draft.wasAway || hasSymbol(drafts, draft));
}

function hashCode({ graph }: CodeIndex, symbols: SymbolId[]): string {
  const hashes = symbols.map(({ file, name }) => {
    const model = graph.file(file);
    return model ? hashCodeBehind(model, name) : '';
  });
  return shortHash(...hashes);
}
