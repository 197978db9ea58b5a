// Chooses the test file for a Ruby source file, and what it requires.
import { existsSync } from 'node:fs';
import { join, posix } from 'node:path';
import type { Import } from '../../contracts/cases.js';
import type { FileModel } from '../../contracts/code-model.js';
import type { Project } from '../../contracts/project.js';
import { listFolderNames, readText } from '../../languages/package-files.js';
import { joinPath, relativePath } from '../../languages/paths.js';
import type { RubyPlacement } from '../../languages/ruby/placement.js';
import { railsRoutes } from '../../languages/ruby/rails.js';
import { commonest } from '../../project/collections.js';
import { chooseTestFile, outputFolder } from '../choose-test-file.js';
import type { RubyLayout } from './layout.js';

/** By the folder under app/: RSpec's type, and minitest's base class. */
const railsKinds: Record<string, [string, string]> = {
  controllers: ['request', 'ActionDispatch::IntegrationTest'],
  models: ['model', 'ActiveSupport::TestCase'],
  jobs: ['job', 'ActiveJob::TestCase'],
  mailers: ['mailer', 'ActionMailer::TestCase'],
  helpers: ['helper', 'ActionView::TestCase'],
};

/** In a test, these mean Ruby's own, whatever the source calls so. */
const core =
  /^(Array|Comparable|Data|Date|Dir|File|Float|Hash|IO|Integer|JSON|Kernel|Logger|Math|Minitest|Object|RSpec|Rails|Range|Set|String|Struct|Symbol|Time|URI|(Argument|Index|Key|Name|NoMethod|NotImplemented|Range|Runtime|Standard|Type)Error)$/;
const toConstant = (name: string): string => name.replace(/~\d+/g, '').replaceAll('.', '::');

export function place(
  project: Project,
  dir: string,
  layout: RubyLayout,
  source: FileModel,
  { variant, testFile: chosen }: { variant?: string; testFile?: string } = {},
): RubyPlacement {
  const base = join(project.root, dir);
  const path = relativePath(dir, source.path);
  const testFile = chosen ?? chooseFile(project, dir, layout, source.path, variant);
  const from = posix.dirname(relativePath(dir, testFile));
  const isAutoloaded = layout.isRails && path.startsWith('app/');
  const [type, parent = 'ActiveSupport::TestCase'] =
    (isAutoloaded && railsKinds[path.split('/')[1] ?? '']) || [];
  const testCase = layout.framework === 'rspec' ? type : layout.isRails && parent;
  const holder = source.symbols.find(({ kind }) => kind === 'method')?.parent;
  const routes = type === 'request' ? railsRoutes(readText(base, 'config/routes.rb') ?? '') : undefined;
  return {
    testFile,
    module: path.replace(/^lib\/|\.rb$/g, ''),
    dialect: {
      framework: layout.framework,
      extension: '.rb',
      file: testFile,
      scope: holder && toConstant(holder),
      offered: source.symbols
        .filter(({ kind, ownName }) => kind === 'class' && !core.test(ownName))
        .map(({ name, ownName }) => ({ module: toConstant(name), local: ownName })),
      preamble: /^# frozen_string_literal: true$/m.exec(readText(base, path) ?? '')?.[0],
      imports: [
        ...importTestHelper(base, layout, from),
        ...(isAutoloaded ? [] : importSource(base, layout, from, path)),
      ],
      ...(testCase && { testCase: { module: 'rails', local: testCase } }),
    },
    ...(routes && { requests: new Map(routes.toReversed().map((route) => [route.handler, route])) }),
  };
}

function chooseFile(
  project: Project,
  dir: string,
  layout: RubyLayout,
  source: string,
  variant?: string,
): string {
  const { folder, isRails, task, tests } = layout;
  const glob = task.patterns.find((one) => one.includes('/unit')) ?? task.patterns[0];
  const { output_dir: output } = project.config.tests;
  const path = relativePath(dir, source).replace(/\.rb$/, variant ? `_${variant}` : '');
  const mirrorsLib = isRails || tests.some((test) => test.startsWith(`${folder}/lib/`));
  const short = path.replace(mirrorsLib ? /^app\// : /^(app|lib)\//, '');
  const pattern = chooseNamePattern(layout, glob);
  const isFlat = glob ? !glob.includes('**') : hasFlatTests(layout);
  const under = output
    ? outputFolder(dir, output)
    : joinPath(dir, glob?.replace(/\/[^/]*[*{].*/, '') ?? folder);
  const named = (stem: string) =>
    joinPath(under, posix.dirname(stem), `${pattern.replace('*', () => `${posix.basename(stem)}_ghost`)}.rb`);
  return chooseTestFile(project.root, source, {
    plain: [named(isFlat ? posix.basename(short) : short), named(short), named(posix.basename(short))],
    distinct: [named(path.replaceAll('/', '_'))],
    contested: false,
  });
}

/** A file's name without its extension, with `*` for what is tested. */
function chooseNamePattern({ framework, tests }: RubyLayout, glob: string | undefined): string {
  if (framework === 'rspec') return '*_spec';
  const habit = commonest(tests.map((test) => toNamePattern(posix.basename(test, '.rb'))));
  return habit ?? (glob?.includes('/test_*') ? 'test_*' : '*_test');
}

function hasFlatTests({ framework, folder, isRails, tests }: RubyLayout): boolean {
  if (framework !== 'minitest' || isRails || tests.length === 0) return false;
  return tests.every((test) => posix.dirname(test) === folder);
}

const toNamePattern = (name: string): string =>
  /_(test|spec)$/.test(name) ? `*${name.slice(-5)}` : `${name.slice(0, 5)}*`;

const required = (module: string): Import => ({ module, local: '*' });
const relative = (from: string, path: string): Import => ({
  ...required(relativePath(from, path).replace(/\.rb$/, '')),
  name: 'relative',
});

/** Rake does not put the tests' folder on the load path unless it is told to. */
function importTestHelper(
  base: string,
  { framework, folder, isRails, tests }: RubyLayout,
  from: string,
): Import[] {
  const names = ['rails_helper', 'spec_helper', 'test_helper', 'minitest_helper', 'helper'];
  const name = names.find((one) => existsSync(join(base, folder, `${one}.rb`)));
  if (!name) {
    const imports = isRails ? [relative(from, 'config/environment.rb')] : [];
    if (framework !== 'rspec') imports.push(required('minitest/autorun'));
    return imports;
  }
  const requires = (test: string) =>
    new RegExp(`^require[ (]["']${name}`, 'm').test(readText(base, test) ?? '');
  const isOnPath = framework === 'rspec' || isRails || tests.slice(0, 5).some(requires);
  return [isOnPath ? required(name) : relative(from, joinPath(folder, name))];
}

/** A gem's files count on its main file having been loaded. */
function importSource(base: string, { framework }: RubyLayout, from: string, path: string): Import[] {
  const parts = path.replace(/\.rb$/, '').split('/');
  const above = parts.slice(2).map((_, at) => `${parts.slice(0, at + 2).join('/')}.rb`);
  const main = parts[0] === 'lib' ? above.find((one) => existsSync(join(base, one))) : undefined;
  const hasLoadPath =
    framework === 'rspec' || listFolderNames(base).some((name) => /^Rakefile$|\.gemspec$/.test(name));
  return [...(main ? [main] : []), path].map((file) =>
    hasLoadPath && parts[0] === 'lib' ? required(file.replace(/^lib\/|\.rb$/g, '')) : relative(from, file),
  );
}
