// Brings the index and the caches up to date with a batch of saves, and says what they ask of the lanes.

import type { CodeIndex, IndexUpdate } from '../../analyse/code-index.js';
import { followSymbols } from '../../findings/follow-symbols.js';
import { readFailingTests } from '../../findings/record-findings.js';
import { diffFiles } from '../../graph/diff.js';
import { noteBulkChange, noteSave } from '../../judge/baseline/good-versions.js';
import { loadProject } from '../../languages/open-project.js';
import { findLanguage, languages } from '../../languages/registry.js';
import { isSetting } from '../../languages/settings.js';
import { groupBy } from '../../project/collections.js';
import { GhostError } from '../../project/error.js';
import { isReadme, isSettingsFile, isToolConfiguration } from '../../project/file-kinds.js';
import { mayBeGhosts } from '../../project/ghost-files.js';
import { isBuildFile } from '../../runners/command/detect.js';
import { resetToolchains } from '../../runners/registry.js';
import { openModel, type Session } from '../session.js';
import type { FileChange } from './scheduler.js';

const ghostSettings = /^(ghost\.toml|\.env)$/i;
/** Such as `.babelrc` and `babel.config.json`. */
const toolSettings = /(^|\/)(\.\w+rc(\.\w+)?|[^/]+\.config\.\w+)$/;
const nothingChanged = 'neither its code nor its docs changed';

/** Gives nothing, and not an empty list, if no path concerns Ghost. */
export async function readChanges(session: Session, paths: string[]): Promise<FileChange[] | undefined> {
  const { project, index } = session;
  const hasNewSettings = await readSettings(session, paths);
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

/** For the work of git or of a tool, after which nothing is generated. Gives the files that were indexed again. */
export async function readBulkChange(session: Session, paths: string[]): Promise<string[]> {
  const { project, index, emit } = session;
  await readSettings(session, paths);
  const updates = await index.rescan();
  if (updates.length === 0) return [];
  emit({
    type: 'debug',
    message: `${updates.length} files changed at once: indexed again, without writing tests.`,
  });
  index.graph.settle();
  await followSymbols(project.root, index.graph);
  await despiteFailedWrite(session, () => noteBulkChange(project.root, index, updates));
  return updates.map(({ path }) => path);
}

/** Gives whether Ghost's own settings are new. */
async function readSettings(session: Session, paths: string[]): Promise<boolean> {
  await dropOutdatedCaches(session, paths);
  return paths.some((path) => ghostSettings.test(path)) && reloadSettings(session);
}

async function dropOutdatedCaches(session: Session, paths: string[]): Promise<void> {
  for (const language of languages)
    if (paths.some((path) => language.settings.test(path))) await resetToolchains(language.id);
  if (paths.some((path) => isSettingsFile(path) || isToolConfiguration(path) || toolSettings.test(path))) {
    session.warmRunners?.retire();
    session.services.refresh();
  }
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
  const { project, index, emit } = session;
  const { path: file } = update;
  const skip = (reason: string, quiet = true): undefined => {
    emit({ type: 'skipped', file, reason, quiet });
  };
  if (update.status === 'unchanged') return skip(nothingChanged);
  if (update.status === 'skipped') return skip(update.reason, update.quiet);
  const { before } = update;
  if (before && !before.model.test) {
    const after = index.bytes(file) ?? before.bytes;
    await despiteFailedWrite(session, () => noteSave(project.root, file, before.bytes, after));
  }
  if (update.status === 'removed') {
    if (update.ignored) return skip('it is ignored now');
    // The write lane takes out the tests of a source that is gone.
    const mayHaveTests = !update.before.model.test && findLanguage(file);
    return { file, dependents: update.dependents, symbols: mayHaveTests ? [] : undefined };
  }

  const diff = diffFiles(before?.model, update.after);
  if (!diff.any) return skip(nothingChanged);
  const dependents = index.graph.dependents(file);
  const edited = [...diff.added, ...diff.codeChanged].map(({ name }) => name);
  const others = [...diff.docsChanged, ...diff.affected].map(({ name }) => name);
  const getsTests = !update.after.test && findLanguage(file) && index.scope.generates(file);
  const symbols = getsTests ? [...edited, ...others] : undefined;
  return { file, dependents, symbols, edited, previous: before?.bytes };
}

/** A change is checked even if its last good version cannot be stored. */
async function despiteFailedWrite({ emitOnce }: Session, write: () => Promise<void>): Promise<void> {
  try {
    await write();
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
