import type { Project } from '../../../project/project.js';
import { type Collection, foreignMatcher, readCollection } from './collection.js';
import { type ExistingTest, readExistingTests } from './existing-tests.js';
import type { Matcher } from './globs.js';
import { type Manifest, manifestsFrom } from './manifest.js';
import { findRunner, type Runner } from './runner.js';
import type { Framework } from './script.js';
import { readTypeScriptSettings, type TypeScriptSettings } from './tsconfig.js';

/** All that is known of one npm package. Folders and files are project paths. */
export interface NodePackage {
  project: Project;
  dir: string;
  manifests: Manifest[];
  runner: Runner;
  collection: Collection;
  /** Whether the project's own command, which Ghost cannot drive, would take this file for one of its tests. */
  isTakenByForeign: Matcher;
  tests: ExistingTest[];
  typescript?: TypeScriptSettings;
}

export function readPackage(project: Project, dir: string, framework?: Framework): NodePackage {
  const { root } = project;
  const manifests = manifestsFrom(root, dir);
  const tests = readExistingTests(root, dir);
  const runner = findRunner(project, manifests, tests, framework);
  const { foreign } = runner;
  const foreignMatchers = foreign ? manifests.map((manifest) => foreignMatcher(root, manifest, foreign)) : [];
  return {
    project,
    dir,
    manifests,
    runner,
    collection: readCollection(root, runner),
    isTakenByForeign: (file) => foreignMatchers.some((matches) => matches(file)),
    tests,
    typescript: readTypeScriptSettings(root, dir),
  };
}
