// Brings the index and the caches up to date with a batch of saves, and says what they ask of the lanes.

import type { CodeIndex, IndexUpdate } from '../../analyse/code-index.js';
import { followSymbols } from '../../findings/follow-symbols.js';
import { readFailingTests } from '../../findings/record-findings.js';
import { diffFiles, findEditedBodies } from '../../graph/diff.js';
import { loadProject } from '../../languages/open-project.js';
import { findLanguage, languages } from '../../languages/registry.js';
import { isSetting } from '../../languages/settings.js';
import { groupBy } from '../../project/collections.js';
import { decode } from '../../project/decode.js';
import { GhostError } from '../../project/error.js';
import { isReadme, isSettingsFile, isToolConfiguration } from '../../project/file-kinds.js';
import { mayBeGhosts } from '../../project/ghost-files.js';
import { isBuildFile } from '../../runners/command/detect.js';
import { resetToolchains } from '../../runners/registry.js';
import { findDataFiles } from '../../select/data-files.js';
import { dropSnapshot, readSnapshot, saveSnapshot } from '../../state/snapshots.js';
import type { Batch } from '../../watch/debounce.js';
import { openModel, type Session } from '../session.js';
import type { FileChange } from './scheduler.js';

const ghostSettings = /^(ghost\.toml|\.env)$/i;
/** Such as `.babelrc` and `babel.config.json`. */
const toolSettings = /(^|\/)(\.\w+rc(\.\w+)?|[^/]+\.config\.\w+)$/;
const nothingChanged = 'neither its code nor its docs changed';

/** Gives nothing, and not an empty list, if no path concerns Ghost. */
export async function readChanges(session: Session, batch: Batch): Promise<FileChange[] | undefined> {
  const { project, index } = session;
  const { paths } = batch;
  await dropOutdatedCaches(session, batch);
  const hasNewSettings = paths.some((path) => ghostSettings.test(path)) && (await reloadSettings(session));
  if (batch.bulk) return readBulkChange(session, paths);

  const updates = await updateIndex(index, paths, hasNewSettings);
  // Where new tests go, and their form, follow the person's.
  for (const { path } of updates.filter(isNewOrGoneTest)) await resetToolchains(findLanguage(path)?.id);
  if (updates.length > 0) await followSymbols(project.root, index.graph);
  const changes: FileChange[] = [];
  for (const update of updates) {
    const change = await readUpdate(session, update);
    if (change) changes.push(change);
  }
  if (paths.some(isReadme)) changes.push(...(await readReadmeChange(project.root, index, changes)));
  return updates.length + changes.length > 0 ? changes : undefined;
}

async function dropOutdatedCaches(session: Session, { paths, bulk }: Batch): Promise<void> {
  for (const language of languages)
    if (paths.some((path) => language.settings.test(path))) await resetToolchains(language.id);
  if (paths.some((path) => isSettingsFile(path) || isToolConfiguration(path) || toolSettings.test(path))) {
    session.warmRunners?.retire();
    session.services.refresh();
  }
  // Any test may read a file that is no source.
  if (bulk || paths.some((path) => !session.index.scope.indexes(path) || isToolConfiguration(path)))
    session.coverage.clear();
  if (paths.some(isBuildFile)) await resetToolchains();
}

async function updateIndex(
  index: CodeIndex,
  paths: string[],
  hasNewSettings: boolean,
): Promise<IndexUpdate[]> {
  const updates: IndexUpdate[] = [];
  for (const path of paths.filter((one) => findLanguage(one) || index.scope.indexes(one)))
    updates.push(await index.update(path));
  if (hasNewSettings || paths.some(isSetting) || paths.some(isBuildFile)) {
    // A file that only came into scope was not saved; one that was edited meanwhile will not be reported again.
    updates.push(...(await index.rescan()).filter((update) => update.status === 'updated' && update.before));
  }
  // Ghost's own write to a test file comes back as unchanged.
  return updates.filter(
    ({ path, status }) => status !== 'unchanged' || index.graph.file(path)?.test === false,
  );
}

function isNewOrGoneTest(update: IndexUpdate): boolean {
  if (mayBeGhosts(update.path)) return false;
  if (update.status === 'removed') return update.before.model.test;
  return update.status === 'updated' && !update.before && update.after.test;
}

async function readUpdate(session: Session, update: IndexUpdate): Promise<FileChange | undefined> {
  const { index, coverage, emit } = session;
  const { path: file } = update;
  const skip = (reason: string, quiet = true): undefined => {
    emit({ type: 'skipped', file, reason, quiet });
  };
  if (update.status === 'unchanged') return skip(nothingChanged);
  if (update.status === 'skipped') {
    // Tests load a generated or oversized file as it is, and a half-typed one as it last was.
    if (!index.bytes(file)) coverage.clear();
    return skip(update.reason, update.quiet);
  }
  const { before } = update;
  if (update.status === 'removed' || !before) coverage.clear();
  if (before && !before.model.test) await keepFirstVersion(session, file, before.bytes);
  if (update.status === 'removed') {
    if (update.ignored) return skip('it is ignored now');
    // The write lane takes out the tests of a source that is gone.
    const mayHaveTests = !update.before.model.test && findLanguage(file);
    return { file, dependents: update.dependents, symbols: mayHaveTests ? [] : undefined };
  }

  const diff = diffFiles(before?.model, update.after);
  if (!diff.any) return skip(nothingChanged);
  const dependents = index.graph.dependents(file);
  const old = before && { model: before.model, text: decode(before.bytes)?.text ?? '' };
  const now = { model: update.after, text: index.text(file) ?? '' };
  coverage.noteEdit(file, dependents, old && findEditedBodies(old, now, diff));
  const edited = [...diff.added, ...diff.codeChanged, ...diff.docsChanged, ...diff.affected];
  const getsTests = !update.after.test && findLanguage(file) && index.scope.generates(file);
  const symbols = getsTests ? edited.map(({ name }) => name) : undefined;
  return { file, dependents, symbols, previous: before?.bytes };
}

/** What was there before the first save is the best guess at a good version. The save is checked even without it. */
async function keepFirstVersion({ project, emitOnce }: Session, file: string, bytes: Buffer): Promise<void> {
  try {
    if (!(await readSnapshot(project.root, file))) await saveSnapshot(project.root, file, bytes);
  } catch (error) {
    if (!(error instanceof GhostError)) throw error;
    emitOnce({ type: 'error', code: error.code, message: error.message });
  }
}

/** An example that a finding rests on may have been corrected. */
async function readReadmeChange(
  root: string,
  index: CodeIndex,
  planned: FileChange[],
): Promise<FileChange[]> {
  const failingTests = await readFailingTests(root);
  const stated = failingTests.filter(
    ({ basis, blame }) => basis === 'stated' && !planned.some((change) => change.file === blame.file),
  );
  return [...groupBy(stated, ({ blame, held }) => held?.file ?? blame.file)].map(([file, group]) => ({
    file,
    dependents: index.graph.dependents(file),
    symbols: group.flatMap(({ tested }) => tested ?? []),
  }));
}

/** Nothing is generated after a branch switch, and only the files with open findings are checked again. */
async function readBulkChange(session: Session, paths: string[]): Promise<FileChange[] | undefined> {
  const { project, index, emit } = session;
  const updates = await index.rescan();
  const hasNewData = findDataFiles(session, paths).length > 0;
  const failing = await readFailingTests(project.root);
  const testFiles = failing.filter(({ held }) => !held).map(({ testFile }) => testFile);
  const mayReadData = hasNewData ? [...new Set(testFiles)] : [];
  if (updates.length === 0)
    return mayReadData.length > 0 ? mayReadData.map((file) => ({ file, dependents: [] })) : undefined;
  emit({
    type: 'debug',
    message: `${updates.length} files changed at once: indexed again, without writing tests.`,
  });
  for (const { path } of updates) await dropSnapshot(project.root, path);
  index.graph.settle();
  await followSymbols(project.root, index.graph);
  const changed = new Set(updates.map(({ path }) => path));
  const files = failing
    .filter(({ blame, testFile }) => changed.has(blame.file) || changed.has(testFile))
    .map(({ blame, held }) => held?.file ?? blame.file);
  return [...new Set([...files, ...mayReadData])].map((file) => ({
    file,
    dependents: index.graph.dependents(file),
  }));
}

async function reloadSettings(session: Session): Promise<boolean> {
  const { project, emit } = session;
  try {
    const { config, variables, warnings } = await loadProject(project.root, project.variables.user);
    Object.assign(project, { config, variables });
    session.model = await openModel(project, emit);
    await resetToolchains();
    for (const message of warnings) session.emitOnce({ type: 'notice', message });
    return true;
  } catch (error) {
    if (!(error instanceof GhostError)) throw error;
    emit({
      type: 'error',
      code: error.code,
      message: `${error.message}\nGhost carries on with the settings that it had.`,
    });
    return false;
  }
}
