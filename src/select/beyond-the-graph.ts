// The files that tests depend on with no import: manifests, data, and what a runner loads by itself.

import { basename, extname, posix } from 'node:path';
import type { CodeIndex } from '../analyse/code-index.js';
import { doesNotParse } from '../analyse/read-source.js';
import { holdsTests } from '../contracts/code-model.js';
import type { Emit } from '../contracts/events.js';
import { isSetting } from '../languages/settings.js';
import { isSettingsFile, isSetUpFile, isTest, mayBeTest } from '../project/file-kinds.js';

/** Prose at the top of the project. Further down it may be a template, a prompt or a page. */
const prose = /^[^/]*\.(md|mdx|markdown|rst|adoc)$/i;
/** Such as docs/ and .github/. */
const foldersForOthers = /^(docs?|\.(github|gitlab|circleci|vscode|idea|changeset|husky))\//i;
/** Such as LICENSE and README.md, in any folder. */
const forReaders =
  /(^|\/)(licen[cs]e|copying|notice|authors|changelog|changes|codeowners|contributing|readme)(\.(txt|md|rst))?$/i;
/** Such as .gitattributes. */
const forTools = /(^|\/)\.(git[\w.-]+|editorconfig|mailmap)$/i;

/** Such as `setupFiles: ['./boot.ts']` and `globalSetup: './boot.ts'`. */
const setUpOption = /(setupFiles\w*|globalSetup)['"]?\s*:\s*(\[[^\]]*|.*)/g;

/**
 * Those of the changed files that any test may depend on, since the graph cannot say which does: manifests, data,
 * source that is deleted or not indexed, and what the runner itself loads.
 */
export function filterBeyondTheGraph(index: CodeIndex, changed: string[]): string[] {
  if (changed.length === 0) return [];
  const { graph } = index;
  const isRunnerEntry = matchRunnerEntries(index);
  const isLoadedByRunner = (file: string) =>
    isSetting(file) ||
    [file, ...graph.dependents(file)].some((path) => !graph.isLoaded(path) && isRunnerEntry(path));
  return changed.filter((file) => (graph.file(file) ? isLoadedByRunner(file) : mayBeRead(index, file)));
}

/** Whether a test may read this file, which is no source. One that is only for people, git or an editor counts if code names it. */
export function mayBeRead(index: CodeIndex, file: string): boolean {
  if (isTest(file) || ![prose, foldersForOthers, forReaders, forTools].some((kind) => kind.test(file)))
    return true;
  const name = basename(file);
  // A manifest names the README for the package's description.
  return index.graph.files().some(({ path, test }) => {
    if (!index.bytes(path)?.includes(name) || isSetting(path)) return false;
    return test || findNamedFiles(index, path, [file]).length > 0;
  });
}

/** Gives a test of whether a runner loads a file by itself, as its configuration or to set tests up. */
export function matchRunnerEntries(index: CodeIndex): (file: string) => boolean {
  let named: Set<string> | undefined;
  return (file) => {
    if (isSetUpFile(file)) return true;
    // A manifest may import the whole package for its version, and no runner loads it.
    if (isSetting(file)) return !isSettingsFile(file) && !isTest(file);
    named ??= findSetUpNames(index);
    return named.has(basename(file)) || named.has(basename(file, extname(file)));
  };
}

function findSetUpNames(index: CodeIndex): Set<string> {
  const configurations = index.graph.files().filter(({ path }) => path.includes('config') && isSetting(path));
  const options = configurations.flatMap(({ path }) => index.text(path)?.match(setUpOption) ?? []).join();
  return new Set(options.match(/[\w.-]+(?=['"`])/g));
}

/** Makes every test a dependent of such files. The tests count as changed too, so that each is reported. */
export function linkToEveryTest(index: CodeIndex, unlinked: string[], emit: Emit): Map<string, string[]> {
  const [first, ...others] = unlinked;
  if (first === undefined) return new Map();
  const tests = [...listTestFiles(index), ...index.withProblems().filter(looksLikeTest)];
  const rest = others.length > 0 ? ` and ${others.length} more` : '';
  if (tests.length > 0)
    emit({ type: 'notice', message: `Any test may depend on ${first}${rest}, so all of them run.` });
  const linked = new Map(unlinked.map((file) => [file, tests]));
  for (const test of tests) linked.set(test, index.graph.dependents(test));
  return linked;
}

/** For a file that is not in the graph, and so is known only by its name. */
export function looksLikeTest(file: string): boolean {
  return isTest(file) || mayBeTest(file);
}

export function isHalfTyped(index: CodeIndex, file: string): boolean {
  return index.problem(file)?.startsWith(doesNotParse) === true;
}

export function listTestFiles({ graph }: CodeIndex): string[] {
  return graph
    .files()
    .filter(holdsTests)
    .map(({ path }) => path);
}

/** Those of the files whose name is the whole of a quoted text in this code, or the end of a path in one. */
export function findNamedFiles(index: CodeIndex, source: string, files: string[]): string[] {
  const code = index.text(source) ?? '';
  return files.filter((file) => {
    // `require` finds a JSON file without its extension.
    const { name, ext } = posix.parse(file);
    if (ext === '.json' && [`/${name}')`, `/${name}")`].some((end) => code.includes(end))) return true;
    const [first, ...rest] = code.split(posix.basename(file));
    const before = [first, ...rest].map((part) => part?.at(-1) ?? '');
    return rest.some((after, at) => /^['"`?]/.test(after) && /['"`/\\]/.test(before[at] ?? ''));
  });
}
