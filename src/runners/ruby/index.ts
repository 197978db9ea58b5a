// The toolchain of a Ruby package, whichever runner it has.
import { existsSync } from 'node:fs';
import { delimiter, isAbsolute, join } from 'node:path';
import type { Project } from '../../contracts/project.js';
import type { Failure } from '../../contracts/results.js';
import type { Toolchain, Toolchains } from '../../contracts/runner.js';
import type { Box, Command } from '../../contracts/sandbox.js';
import { relativePath } from '../../languages/paths.js';
import { shipped } from '../../project/shipped.js';
import { createToolchains } from '../packages.js';
import type { TestCommand } from '../process/process-runner.js';
import { processRunner } from '../process/process-runner.js';
import type { RubyRunner } from './contract.js';
import { findBundle, findInterpreter } from './interpreter.js';
import { findTestFolder, isAmongTests, readLayout } from './layout.js';
import { place } from './place.js';

const database =
  /^(ActiveRecord::(ConnectionNotEstablished|DatabaseConnectionError|NoDatabaseError)|PG::ConnectionBad|Mysql2::Error::ConnectionError|Sequel::DatabaseConnectionError|SQLite3::CantOpenException|Redis(Client)?::CannotConnectError):/;

const remedies: [RegExp, string][] = [
  [
    /^Bundler::PathError:/,
    'The Gemfile names a folder that is missing, or that lies outside the project, where the sandbox hides it.\nName it in GHOST_SANDBOX_READ.',
  ],
  [
    /^Bundler::RubyVersionMismatch:/,
    'The Gemfile asks for another Ruby.\nInstall it, and name it in .ruby-version or put it first on the PATH.',
  ],
  [
    /^(Bundler::\w+|Gem::(MissingSpec\w*|Load|Conflict)Error)\b/,
    'The gems that this project needs are not all installed, and Ghost runs offline.\nRun `bundle install`.',
  ],
  [
    database,
    'The tests need a database that cannot be reached: the sandbox hides the services of this machine.\nUse SQLite for the tests, or run `ghost doctor` for other ways.',
  ],
  [
    /^ActiveRecord::PendingMigrationError:/,
    'The schema is behind the migrations.\nRun `bin/rails db:migrate`.',
  ],
];

export function rubyToolchains(runners: RubyRunner[]): Toolchains {
  return createToolchains({
    manifests: ['Gemfile', 'gems.rb', '.rspec', 'Rakefile'],
    chooseRunner: findTestFolder,
    read: (project, dir, folder) => read(project, dir, folder, runners),
  });
}

async function read(
  project: Project,
  dir: string,
  folder: string,
  runners: RubyRunner[],
): Promise<Toolchain> {
  const base = join(project.root, dir);
  const interpreter = await findInterpreter(project, dir);
  const layout = readLayout(base, folder, runners);
  const { ruby, version, libraries, gemHome, gemPath } = interpreter;
  const { framework, program, isRails, task } = layout;
  const bundle = findBundle(project, dir, interpreter);
  // Such as spec/integration/rails/, which needs the gems of a Gemfile that was never installed.
  const isSample = isAmongTests(project.root, dir) && bundle?.gemfile.startsWith(`${dir}/`) !== true;
  const environment = (box: Box) => ({
    GEM_HOME: gemHome,
    GEM_PATH: gemPath.join(delimiter),
    ...(bundle && { ...bundle.settings, BUNDLE_GEMFILE: join(box.root, bundle.gemfile) }),
    ...(isRails && { RAILS_ENV: 'test', DISABLE_SPRING: '1' }),
    // One test at a time, so that a hang and a branch can be laid at the right one.
    MT_CPU: '1',
    PARALLEL_WORKERS: '1',
  });
  const collects = (file: string) => !isSample && task.collects(relativePath(dir, file));
  const command: TestCommand = (box, files, report) => ({
    file: ruby,
    args: [
      // Under a locale that is not installed, Ruby would read files as ASCII.
      '-EUTF-8',
      ...['lib', folder || '.', ...task.libs].map((path) => `-I${path}`),
      shipped('runners/ruby/sandboxed/main.rb'),
      ...[shipped(program), box.root, report, task.requires.join(' ')],
      ...files.map((file) => join(box.root, file)),
    ],
    cwd: join(box.root, dir),
    env: environment(box),
  });
  const warmCommand = (box: Box, report: string): Command => {
    const cold = command(box, [], report);
    const holder = [process.execPath, shipped('runners/ruby/sandboxed/warm.mjs'), report, ruby, ...cold.args];
    // Through Ruby, since the sandbox puts the first program's folder at the head of the PATH.
    return { ...cold, args: ['--disable-gems', '-e', 'exec(*ARGV)', ...holder] };
  };
  return {
    packageDir: dir,
    framework,
    interpreter: ruby,
    description: `${framework} on Ruby ${version} (${ruby})${bundle ? ', with Bundler' : ''}`,
    readable: [ruby, ...libraries, ...gemPath, ...(bundle?.readable ?? []), shipped('')],
    sharesProcess: true,
    environment,
    place: (source, options) => place(project, dir, layout, source, options),
    runner: processRunner({
      name: framework,
      singleTests: true,
      collects,
      command,
      warmCommand,
      singleUse: { readsAhead: true },
    }),
    missingDependency: (failure) => findRemedy(base, Boolean(bundle), failure),
  };
}

/** `base` is the package's folder. */
function findRemedy(base: string, isBundled: boolean, { type, message }: Failure): string | undefined {
  const known = remedies.find(([sign]) => sign.test(`${type}: ${message}`))?.[1];
  if (known) return known;
  const feature = type === 'LoadError' && /cannot load such file -- (.{1,200})/.exec(message)?.[1];
  if (!feature || isOwn(base, feature)) return undefined;
  const remedy = isBundled
    ? 'Add its gem to the Gemfile, and run `bundle install`.'
    : 'Install its gem, with `bundle install` or `gem install`.';
  return `Ruby cannot load "${feature}".\n${remedy}`;
}

/** A file that is missing from the project's own folders is the code's fault. */
function isOwn(base: string, feature: string): boolean {
  const [first = ''] = feature.split('/');
  const places = ['', 'lib', 'spec', 'test'].flatMap((folder) => [
    join(folder, first),
    join(folder, `${first}.rb`),
  ]);
  return isAbsolute(feature) || places.some((place) => existsSync(join(base, place)));
}
