// The toolchain of a Ruby package, whichever runner it has.
import { delimiter, join } from 'node:path';
import type { Project } from '../../contracts/project.js';
import type { Box } from '../../contracts/sandbox.js';
import type { Toolchain, Toolchains } from '../../contracts/toolchain.js';
import { pathFrom } from '../../languages/paths.js';
import { shipped } from '../../project/shipped.js';
import { createToolchains } from '../packages.js';
import type { TestCommand } from '../process/process-runner.js';
import { processRunner } from '../process/process-runner.js';
import { findBundle } from './bundle.js';
import type { RubyRunner } from './contract.js';
import { findInterpreter } from './interpreter.js';
import { findTestFolder, isAmongTests, readLayout } from './layout.js';
import { place } from './place.js';
import { findRemedy } from './remedies.js';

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
  const collects = (file: string) => !isSample && task.collects(pathFrom(dir, file));
  const command: TestCommand = (box, files, report) => ({
    file: ruby,
    args: [
      // Under a locale that is not installed, Ruby would read files as ASCII.
      '-EUTF-8',
      ...['lib', folder || '.', ...task.libs].map((path) => `-I${path}`),
      ...[
        shipped('runners/ruby/sandboxed/main.rb'),
        shipped(program),
        box.root,
        report,
        task.requires.join(' '),
      ],
      ...files.map((file) => join(box.root, file)),
    ],
    cwd: join(box.root, dir),
    env: environment(box),
  });
  return {
    packageDir: dir,
    framework,
    interpreter: ruby,
    description: `${framework} on Ruby ${version} (${ruby})${bundle ? ', with Bundler' : ''}`,
    readable: [ruby, ...libraries, ...gemPath, ...(bundle?.readable ?? []), shipped('')],
    sharesProcess: true,
    environment,
    place: (source, options) => place(project, dir, layout, source, options),
    runner: processRunner({ name: framework, singleTests: true, collects, command }),
    missingDependency: (failure) => findRemedy(base, Boolean(bundle), failure),
  };
}
