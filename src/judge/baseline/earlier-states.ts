// The states of the project in which a failing test may have passed. The first in which it does holds the cause.

import type { CodeIndex } from '../../analyse/code-index.js';
import { absent } from '../../contracts/sandbox.js';
import type { Versions } from '../../contracts/versions.js';
import { findLanguage, findReadLanguage } from '../../languages/registry.js';
import { isProjectSetting, isSetting } from '../../languages/settings.js';
import { isGlue, isNamedAsTest, isSetUpFile } from '../../project/file-kinds.js';
import { headCommit, readFilesAtCommit } from '../../project/git.js';
import { changedSince, listChangedFiles } from '../../project/since.js';
import { filterBeyondTheGraph, findNamedFiles } from '../../select/beyond-the-graph.js';
import { filterHandwritten } from '../../select/data-files.js';
import { makeAbsentVersions } from './data-versions.js';
import { isData, listDiffering, parseVersions, readVersions } from './versions.js';

export interface EarlierStates {
  /** The files that are being checked. */
  changedFiles: string[];
  /** The earlier version of all that the tests load, or may load. */
  versions: Versions;
  /** The likeliest first. Each costs a run, so each is read only when it is asked for. */
  states(): AsyncIterable<Versions>;
  /** The part of a state that can matter to one test file. */
  narrow(state: Versions, testFile: string): Versions;
}

export interface StateOptions {
  /** `near`: what the tests load or name. `all`: whatever is uncommitted too, settings and new files included. */
  reach: 'near' | 'all';
  since?: string;
}

const mostTriedAlone = 4;
const mostFiles = 200;

/** `@pytest.fixture` or `def pytest_configure`: such a module serves the tests as a conftest.py does. */
const pytestPlugin = /^@(?:pytest\w*\.)?fixture\b|^def pytest_/m;

export async function readEarlierStates(
  change: Change,
  testFiles: string[],
  options: StateOptions,
): Promise<EarlierStates> {
  const { root, index, changed, previous = [] } = change;
  const { reach, since } = options;
  const { graph } = index;
  const loaded = new Set(testFiles.flatMap((file) => [file, ...graph.dependencies(file)]));
  // Data, and source that is deleted or unread. What declares a test command is no part of what the command runs.
  const isOutside = (file: string) => !graph.file(file) && (findLanguage(file) || !testFiles.includes(file));
  const outside = [...changed.keys()].filter(isOutside);
  const unlinked = findUnlinkedFiles(change, testFiles, loaded);
  const sources = [
    ...[...loaded].filter((file) => graph.file(file)?.test === false),
    ...outside,
    ...unlinked,
  ];
  const mark = (versions: Versions) => markUnlinked(versions, (file) => unlinked.has(file));
  const versions = mark(await readVersions(root, index, sources, since));

  async function* states(): AsyncGenerator<Versions> {
    // Only the changed files at first, since a test may need other work that is not committed yet.
    yield filterVersions(versions, (file) => changed.has(file) && !unlinked.has(file));
    const suspects = [...unlinked].filter((file) => versions.get(file)?.differs);
    if (suspects.length <= mostTriedAlone) {
      for (const suspect of suspects) yield filterVersions(versions, (file) => file === suspect);
    }
    yield filterVersions(versions, (file) => changed.has(file));
    yield versions;
    if (!since) {
      // The last good version may be several saves old, and a new test may need what came since.
      const lastSaved = [...previous].filter(([file]) => sources.includes(file));
      yield mark(await parseVersions(index, lastSaved));
      yield mark(await readVersions(root, index, sources, 'HEAD'));
    }

    const surroundings = await readSurroundings(change, testFiles, loaded, options);
    yield* surroundings;
    if (reach === 'all') yield new Map([versions, ...surroundings].flatMap((state) => [...state]));

    // A new conftest.py is loaded, though no test has changed to import it.
    const isSetUp = (file: string) => loaded.has(file) && isGlue(file) && graph.file(file)?.test;
    const added = [...outside, ...unlinked, ...[...changed.keys()].filter(isSetUp)];
    const unknown = added.filter((file) => !versions.has(file));
    yield await removeNewFiles(root, index, unknown, since);
    if (reach === 'near') return;
    const pending = await listPendingFiles(root, index, since);
    const unnamed = pending.filter((file) => !loaded.has(file) || isOutside(file) || isSetUp(file));
    yield await removeNewFiles(root, index, unnamed, since);
  }
  return { changedFiles: [...changed.keys()], versions, states, narrow: rememberNarrowing(index) };
}

/** Changed code that the tests do not import, and may load all the same. */
function findUnlinkedFiles(
  { index, changed }: Change,
  testFiles: string[],
  loaded: Set<string>,
): Set<string> {
  const failing = new Set(testFiles);
  const unlinked = new Set<string>();
  for (const [file, dependents] of changed) {
    if (!index.graph.file(file) || loaded.has(file) || holdsOwnTests(index, file)) continue;
    if (dependents.some((test) => failing.has(test))) unlinked.add(file);
  }
  return unlinked;
}

/** What can fail a test and is not the source that it loads. One state each: data, helpers, other code, settings. */
async function readSurroundings(
  { root, index, changed }: Change,
  testFiles: string[],
  loaded: Set<string>,
  { reach, since }: StateOptions,
): Promise<Versions[]> {
  const { graph } = index;
  const read = (files: string[]) => readVersions(root, index, files.slice(0, mostFiles), since);
  const uncommitted = await listChangedFiles(root, since ?? 'HEAD');
  const data = uncommitted.filter((file) => !findReadLanguage(file)).slice(0, mostFiles);
  const inReach =
    reach === 'all' ? uncommitted : [...loaded].flatMap((file) => findNamedFiles(index, file, data));
  const edited = [...new Set([...changed.keys(), ...inReach])].filter(
    (file) => !testFiles.includes(file) && !isSetting(file) && (graph.file(file) || !findReadLanguage(file)),
  );

  // What a test imports, such as its table of cases, is part of it, and may be written before the code.
  const isSetUp = (file: string) => isGlue(file) || pytestPlugin.test(index.text(file) ?? '');
  const helpers = edited.filter(
    (file) => loaded.has(file) && graph.file(file)?.test && (since || isSetUp(file)),
  );
  const others = filterBeyondTheGraph(index, edited).filter((file) => !loaded.has(file));
  const versions = await read([...helpers, ...others]);
  const code = filterVersions(versions, (file) => !isData(versions.get(file)));
  const near = [
    filterVersions(versions, (file) => !code.has(file)),
    markUnlinked(code, (file) => others.includes(file)),
  ];
  if (reach === 'near') return near;

  // A computed import can lead anywhere.
  const isTestFile = (file: string) => graph.file(file)?.test && isNamedAsTest(file);
  const otherCode = [...new Set([...uncommitted, ...edited])].filter(
    (file) => graph.file(file) && !loaded.has(file) && !others.includes(file) && !isTestFile(file),
  );
  return [
    ...near,
    markUnlinked(await read(otherCode)),
    markUnlinked(await read(uncommitted.filter(isSetting))),
  ];
}

/** What differs from the commit or is untracked, and may act on a test in another file. */
export async function listPendingFiles(root: string, index: CodeIndex, commit = 'HEAD'): Promise<string[]> {
  if (!(await headCommit(root))) return [];
  const { tracked, untracked } = await changedSince(root, commit);
  const files = [...tracked, ...untracked];
  const code = files.filter((file) => index.graph.file(file) && !holdsOwnTests(index, file));
  const data = files.filter((file) => !index.graph.file(file));
  return [...code, ...(await filterHandwritten(root, data))];
}

/** The state without those of these files that the commit lacks. Not emptied: Alembic and Django refuse an empty migration. */
export async function removeNewFiles(
  root: string,
  index: CodeIndex,
  files: string[],
  commit = 'HEAD',
): Promise<Versions> {
  if (files.length === 0 || !(await headCommit(root))) return new Map();
  const committed = await readFilesAtCommit(root, commit, files);
  const added = files.filter((file) => !committed.has(file) && !isProjectSetting(file)).slice(0, mostFiles);
  const code = added.filter((file) => index.graph.file(file));
  const data = added.filter((file) => !code.includes(file));
  const withoutCode = await parseVersions(
    index,
    code.map((file) => [file, absent]),
  );
  return new Map([...markUnlinked(withoutCode), ...makeAbsentVersions(root, index, data)]);
}

/** An edit of a test may come before the code, so putting it back proves nothing. */
function holdsOwnTests(index: CodeIndex, file: string): boolean {
  if (!index.graph.file(file)?.test || !isNamedAsTest(file)) return false;
  return !isSetUpFile(file) && !file.endsWith('conftest.py');
}

/** `narrowState`, worked out once for all the tests of a file. */
function rememberNarrowing(index: CodeIndex): EarlierStates['narrow'] {
  const known = new Map<Versions, Map<string, Versions>>();
  return (state, testFile) => {
    const byFile = known.get(state) ?? new Map<string, Versions>();
    const narrowed = byFile.get(testFile) ?? narrowState(index, state, testFile);
    known.set(state, byFile.set(testFile, narrowed));
    return narrowed;
  };
}

/** If the test's code names some of the changed data, the rest does not matter to it. */
function narrowState(index: CodeIndex, state: Versions, testFile: string): Versions {
  // A README's doctests are in no graph, and may load anything.
  if (!index.graph.file(testFile)) return state;
  const used = new Set([testFile, ...index.graph.dependencies(testFile)]);
  const data = listDiffering(state).filter((file) => isData(state.get(file)));
  const named = data.length > 1 ? [...used].flatMap((file) => findNamedFiles(index, file, data)) : [];
  return filterVersions(state, (file) => {
    if (used.has(file) || state.get(file)?.isUnlinked) return true;
    const isOthersData = named.length > 0 && data.includes(file) && !named.includes(file);
    return !index.graph.file(file) && !isOthersData;
  });
}

function filterVersions(versions: Versions, keeps: (file: string) => boolean): Versions {
  return new Map([...versions].filter(([file]) => keeps(file)));
}

function markUnlinked(versions: Versions, isUnlinked = (_file: string) => true): Versions {
  return new Map(
    [...versions].map(([file, version]) => [file, { ...version, isUnlinked: isUnlinked(file) }]),
  );
}

/** What is being checked. */
export interface Change {
  root: string;
  index: CodeIndex;
  /** Each file with the files that depend on it. */
  changed: Map<string, string[]>;
  /** What the saved files held before. */
  previous?: Map<string, Buffer>;
}
