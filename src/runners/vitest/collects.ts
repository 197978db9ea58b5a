/**
 * Which files to offer to vitest. It has the last word when it runs, so where its configuration cannot be
 * read without running it, a file too many costs little, and one too few is a test that never runs.
 */
import { readText } from '../../languages/package-files.js';
import { collects } from '../node/collects.js';
import { findImportedRunner } from '../node/existing-tests.js';
import type { NodePackage } from '../node/package.js';
import { isPlainlyConfigured } from './collection.js';

/** As in `it('adds', …)`, `describe.each(…)` and `test.skip(…)`, at the start of a line. */
const declaresTests = /^\s*(?:describe|suite|it|test)(?:\.\w+)*[(`]/m;
/** Cypress's `cy.visit(`, and the `async ({ page })` of a Playwright test that imports its own fixtures. */
const drivesBrowser = /\bcy\.\w+\(|\basync \(\{[^}]{0,200}\bpage\b/;
const typeTest = /\.(?:test|spec)-d\.[cm]?[jt]sx?$/;

export function collector(found: NodePackage): (file: string) => boolean {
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
