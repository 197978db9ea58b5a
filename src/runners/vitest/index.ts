// vitest: how a package chooses it, and how to start it, cold or warm.

import { join, resolve } from 'node:path';
import type { Box } from '../../contracts/sandbox.js';
import { readText } from '../../languages/package-files.js';
import { asStrings, asTable } from '../../languages/parsed-data.js';
import { isInside, joinPath, relativePath } from '../../languages/paths.js';
import { shipped } from '../../project/shipped.js';
import { collects, namedAsTest } from '../node/collection.js';
import type { Collection, NodePackage, NodeRunner, RunnerSetup } from '../node/contract.js';
import { findImportedRunner } from '../node/existing-tests.js';
import { flagValues } from '../node/flags.js';
import { findBaseFolders, globMatcher, type Matcher } from '../node/globs.js';
import { installedPackage } from '../node/installed.js';
import { onNode } from '../node/on-node.js';
import { readInvocations } from '../node/script.js';
import { configObjects, unknown, withDefaults } from '../node/static-config.js';

/** `mergeConfig(…)` and `...shared`, but not `...configDefaults.exclude`. */
const takesFromElsewhere = /\bmergeConfig\(|\.\.\.(?!configDefaults|default|coverageConfigDefaults)/;

/** As in `it('adds', …)`, `describe.each(…)` and `test.skip(…)`, at the start of a line. */
const declaresTests = /^\s*(?:describe|suite|it|test)(?:\.\w+)*[(`]/m;
/** Cypress's `cy.visit(`, and the `async ({ page })` of a Playwright test that imports its own fixtures. */
const drivesBrowser = /\bcy\.\w+\(|\basync \(\{[^}]{0,200}\bpage\b/;
const typeTest = /\.(?:test|spec)-d\.[cm]?[jt]sx?$/;
/** `isolate: false` in a configuration, and `--no-isolate` or `--isolate=false` in a script. */
const withoutIsolation = /\bisolate['"]?[:= ] ?false\b|--no-isolate\b/;
const subcommands = ['run', 'watch', 'dev'];
const workerTest = { declare: 'test', imported: "import { test } from 'vitest';", onlyImports: true };

export const vitest: NodeRunner = {
  name: 'vitest',
  packageName: 'vitest',
  importedAs: 'vitest',
  claimsImporters: true,
  configNames: ['vitest.config', 'vitest.workspace', 'vite.config'],
  configFlags: ['config', 'c'],
  loading: 'bundled',
  matchCommand: (program, args) => (program === 'vitest' ? { args } : undefined),
  detect(root, _manifest, configFile) {
    if (!configFile) return false;
    const isVites = /(?:^|\/)vite\.config/.test(configFile);
    return !isVites || /\bvitest\b/.test(readText(root, configFile) ?? '');
  },
  readFilters: ({ paths }) => paths.filter((word) => !subcommands.includes(word)).map(toFilter),
  readCollection,
  open: (found) => ({
    sharesProcess: turnsIsolationOff(found),
    ...onNode(found, {
      singleTests: true,
      collects: testFileMatcher(found),
      // A module that an earlier file loaded would go unseen.
      records: !turnsIsolationOff(found),
      isTrigger: matchRerunTriggers(found),
      defaults: { NODE_ENV: 'test' },
      arguments: (box, paths) => [
        shipped('runners/vitest/sandboxed/main.mjs'),
        writeSettings(found, box),
        ...paths,
      ],
      warmArguments: (box) => [shipped('runners/vitest/sandboxed/warm.mjs'), writeSettings(found, box)],
      workerTest: found.setup.lent && !found.setup.configFile ? undefined : workerTest,
    }),
  }),
};

/** vitest looks for the word anywhere in a path. A glob is the shell's to expand. */
function toFilter(word: string): Matcher {
  if (word.includes('*')) return globMatcher([joinPath(word)]);
  return (path) => path.toLowerCase().includes(word.replace(/^\.\/?/, '').toLowerCase());
}

/** `forceRerunTriggers`. vitest matches whole paths, so its docs begin each pattern with a wildcard. */
function matchRerunTriggers({ project, setup }: NodePackage): Matcher | undefined {
  const objects = setup.lent ? [] : configObjects(project.root, setup.configFile);
  const globs = objects.flatMap((object) => asStrings(asTable(object.test).forceRerunTriggers));
  return globs.length > 0 ? globMatcher(globs.map((glob) => joinPath(setup.home, glob))) : undefined;
}

function turnsIsolationOff({ project, setup }: NodePackage): boolean {
  const config = setup.configFile ? readText(project.root, setup.configFile) : '';
  return withoutIsolation.test([config, ...(setup.invocation?.args ?? [])].join(' '));
}

/** The workspace around the package, if its test script starts vitest too. */
function findWorkspace({ manifests, runners, setup }: NodePackage, box: Box) {
  for (const manifest of manifests.filter(({ dir }) => dir.length < setup.home.length)) {
    const invocation = readInvocations(manifest, runners).find(({ runner }) => runner === 'vitest');
    if (invocation) return { folder: join(box.root, manifest.dir), args: invocation.args };
  }
  return undefined;
}

function writeSettings(found: NodePackage, box: Box): string {
  const { project, setup, typescript } = found;
  const { home, lent, configFile, invocation, installed } = setup;
  const usesVite =
    configFile !== undefined && installedPackage(join(project.root, home), 'vite') !== undefined;
  const standIn = {
    usesVite,
    leavesJsx: typescript?.leavesJsx ?? true,
    aliases: (typescript?.aliases ?? []).map(([pattern, targets]) => [
      pattern,
      targets.map((to) => resolve(box.root, to)),
    ]),
  };
  const settings = {
    installed,
    args: invocation?.args ?? [],
    scratch: box.scratch,
    standIn: lent ? standIn : undefined,
    workspace: lent ? undefined : findWorkspace(found, box),
  };
  return JSON.stringify(settings);
}

/** Whether one literal `test` object says all that there is to say about which files vitest takes. */
function isPlainlyConfigured(root: string, { configFile }: RunnerSetup): boolean {
  if (!configFile) return true;
  const [first, ...others] = configObjects(root, configFile).filter((object) => 'test' in object);
  if (!first || first.test === unknown || others.length > 0) return false;
  const test = asTable(first.test);
  if ('projects' in test || 'workspace' in test) return false;
  if (test.exclude === unknown || [test.include, test.root, test.dir].flat().includes(unknown)) return false;
  return !takesFromElsewhere.test(readText(root, configFile) ?? '');
}

function readCollection(root: string, { home, args, configFile, lent }: RunnerSetup): Collection {
  const objects = lent ? [] : configObjects(root, configFile);
  const tests = objects.filter((object) => 'test' in object).map((object) => asTable(object.test));
  const parts = tests.filter((test) => !('projects' in test || 'workspace' in test));
  const single = tests.length === 1 ? parts[0] : undefined;
  const includes = parts.flatMap((test) => withDefaults(test.include, [namedAsTest]));
  const globs = (includes.length > 0 ? includes : [namedAsTest]).map((glob) => joinPath(glob));
  const base = joinPath(
    home,
    flagValues(args, 'root', 'r')[0] ?? asStrings(single?.root)[0] ?? '',
    flagValues(args, 'dir')[0] ?? asStrings(single?.dir)[0] ?? '',
  );
  const excludes = [...asStrings(single?.exclude), ...flagValues(args, 'exclude')].map((glob) =>
    joinPath(glob),
  );
  const folders = findBaseFolders(globs).map((folder) => joinPath(base, folder));
  const isIncluded = globMatcher(globs);
  const isExcluded = globMatcher(excludes.flatMap((glob) => [glob, `${glob}/**`]));
  return {
    matches: (file) =>
      isInside(`/${base}`, `/${file}`) &&
      isIncluded(relativePath(base, file)) &&
      !isExcluded(relativePath(base, file)),
    folders: base === home ? folders : [...folders, base],
    globs,
  };
}

function testFileMatcher(found: NodePackage): (file: string) => boolean {
  const { project, setup, runners } = found;
  if (setup.lent || setup.foreign) return (file) => collects(found, file);
  const isPlain = isPlainlyConfigured(project.root, setup);
  const settings = [
    setup.configFile && readText(project.root, setup.configFile),
    setup.invocation?.args,
  ].join();
  const mayHave = (option: string) => !isPlain || settings.includes(option);
  return (file) => {
    const text = readText(project.root, file) ?? '';
    if (text.includes('import.meta.vitest') && mayHave('includeSource')) return true;
    if (typeTest.test(file) && mayHave('typecheck')) return true;
    if (isPlain) return collects(found, file);
    const imported = findImportedRunner(text, runners);
    if (!imported && drivesBrowser.test(text)) return false;
    return collects(found, file) || ((imported ?? 'vitest') === 'vitest' && declaresTests.test(text));
  };
}
