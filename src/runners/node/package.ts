// Reads an npm package.
import type { Project } from '../../contracts/project.js';
import type { Matcher } from '../../languages/javascript/globs.js';
import { type Manifest, manifestsFrom } from '../../languages/javascript/manifest.js';
import { readTypeScriptSettings, type TypeScriptSettings } from '../../languages/javascript/tsconfig.js';
import { type Collection, foreignMatcher, readCollection } from './collection.js';
import type { NodeRunner } from './contract.js';
import { type ExistingTest, readExistingTests } from './existing-tests.js';
import { findSetup, type RunnerSetup } from './setup.js';

/** All that is known of one npm package. Folders and files are project paths. */
export interface NodePackage {
  project: Project;
  dir: string;
  manifests: Manifest[];
  /** All that Ghost drives. */
  runners: NodeRunner[];
  setup: RunnerSetup;
  collection: Collection;
  /** Whether the project's own command, which Ghost cannot drive, would take this file for one of its tests. */
  isTakenByForeign: Matcher;
  tests: ExistingTest[];
  typescript?: TypeScriptSettings;
}

export function readPackage(
  project: Project,
  dir: string,
  runners: NodeRunner[],
  framework?: string,
): NodePackage {
  const { root } = project;
  const manifests = manifestsFrom(root, dir);
  const tests = readExistingTests(root, dir, runners);
  const setup = findSetup(project, { manifests, tests, runners }, framework);
  const { foreign } = setup;
  const foreignMatchers = foreign
    ? manifests.map((manifest) => foreignMatcher(root, manifest, foreign, runners))
    : [];
  return {
    project,
    dir,
    manifests,
    runners,
    setup,
    collection: readCollection(root, setup),
    isTakenByForeign: (file) => foreignMatchers.some((matches) => matches(file)),
    tests,
    typescript: readTypeScriptSettings(root, dir),
  };
}
