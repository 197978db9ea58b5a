// Finds what the person's tests mount components with: their helpers, their msw server and their matchers.
import type { CodeSymbol, Declaration, FileModel } from '../../../contracts/code-model.js';
import type { UiContext } from '../../../contracts/ui.js';
import type { Reference } from '../../../contracts/values.js';
import { isSetUpFile } from '../../../project/file-kinds.js';
import { mayBeGhosts } from '../../../project/ghost-files.js';
import { nearestPackage } from '../manifest.js';

const testingLibrary = /^(@testing-library\/(react|vue)|@vue\/test-utils)$/;
/** The name of a test file, as opposed to that of its support. */
const holdsTests = /\.(test|spec)\.\w+$/;

export interface Helper extends Reference {
  symbol: CodeSymbol;
}

/** The exported functions with such a name, in the files that build on a testing library. The most used come first. */
export function findHelpers(context: UiContext, near: string, name: RegExp): Helper[] {
  const files = listPackageFiles(context, near, ({ imports }) =>
    imports.some(({ specifier }) => testingLibrary.test(specifier)),
  );
  const symbols = files
    .filter(({ path }) => !holdsTests.test(path))
    .flatMap((file) => file.symbols)
    .filter(({ kind, access, ownName }) => kind === 'function' && access && name.test(ownName));
  const countUses = ({ access }: CodeSymbol) =>
    listTests(context, near).filter(({ imports }) =>
      imports.some(({ bindings }) => bindings.some((binding) => binding.name === access?.exported)),
    ).length;
  return symbols
    .toSorted((one, other) => countUses(other) - countUses(one))
    .flatMap((symbol) => {
      const reached = reachAsTestsDo(context, symbol);
      return reached ? [{ ...reached, symbol }] : [];
    });
}

export interface Server extends Reference {
  /** The set-up takes a test's handlers away after it. */
  isReset: boolean;
}

/** The msw server that a set-up file starts for every test. */
export function findServer(context: UiContext, near: string): Server | undefined {
  const startsServer = ({ path }: FileModel) =>
    (isSetUpFile(path) || /setup[^/]*$/i.test(path)) && /\.listen\(/.test(context.readText(path) ?? '');
  for (const { path } of listPackageFiles(context, near, startsServer)) {
    const name = /(\w+)\.listen\(/.exec(context.readText(path) ?? '')?.[1] ?? '';
    const server = context.lookup(path, name);
    const text = server && context.readText(server.file);
    // Before msw 2, handlers were written in another way.
    if (!server || !text?.includes('setupServer(') || usesOlderMsw(context, near)) continue;
    const reached = reachAsTestsDo(context, server);
    return reached && { ...reached, isReset: /\.resetHandlers\b/.test(context.readText(path) ?? '') };
  }
  return undefined;
}

function usesOlderMsw(context: UiContext, near: string): boolean {
  const importsRest = ({ imports }: FileModel) =>
    imports.some(
      ({ specifier, bindings }) => specifier === 'msw' && bindings.some(({ name }) => name === 'rest'),
    );
  return listPackageFiles(context, near, importsRest).length > 0;
}

/** Whether a set-up file brings `toBeInTheDocument` and its like. */
export function hasDomMatchers(context: UiContext, near: string): boolean {
  const bringsThem = ({ path, imports }: FileModel) =>
    !holdsTests.test(path) &&
    imports.some(({ specifier }) => /^(@testing-library\/jest-dom|vitest-dom)\b/.test(specifier));
  return listPackageFiles(context, near, bringsThem).length > 0;
}

/** The person's own. */
export function listTests(context: UiContext, near: string): FileModel[] {
  return listPackageFiles(context, near, ({ path }) => holdsTests.test(path));
}

/** By an alias such as `@/testing/test-utils`, if a test or its support imports the file so. */
export function reachAsTestsDo(context: UiContext, declaration: Declaration): Reference | undefined {
  const reached = context.reach(declaration);
  const aliases = context
    .files()
    .filter(({ test, path }) => test && !mayBeGhosts(path))
    .flatMap(({ path, imports }) =>
      imports.filter(
        ({ specifier }) =>
          !specifier.startsWith('.') && context.resolveImport(path, specifier) === declaration.file,
      ),
    );
  const module = aliases[0]?.specifier;
  return reached && module
    ? { ...reached, imports: reached.imports.map((one) => ({ ...one, module })) }
    : reached;
}

function listPackageFiles(context: UiContext, near: string, fits: (file: FileModel) => boolean): FileModel[] {
  const own = nearestPackage(context.root, near);
  return context
    .files()
    .filter(
      (file) => !mayBeGhosts(file.path) && fits(file) && nearestPackage(context.root, file.path) === own,
    );
}
