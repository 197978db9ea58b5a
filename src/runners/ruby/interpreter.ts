// Finds the Ruby that a package's tests run on, and its gems.

import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { basename, dirname, join, resolve } from 'node:path';
import type { Project, Variables } from '../../contracts/project.js';
import { listFolderNames, readText } from '../../languages/package-files.js';
import { isInside, joinPath, listAncestors } from '../../languages/paths.js';
import { GhostError } from '../../project/error.js';
import { shipped } from '../../project/shipped.js';
import { askProgram, findProgram, missingProgram } from '../programs.js';

/** What describe.rb prints. */
export interface Interpreter {
  ruby: string;
  version: string;
  libraries: string[];
  gemHome: string;
  gemPath: string[];
  /** Where Bundler puts this Ruby's gems, under its `path`. */
  bundleFolder: string;
}

interface Bundle {
  /** A project path. */
  gemfile: string;
  settings: Record<string, string>;
  readable: string[];
}

/** The user's other settings can hold the passwords of gem servers. */
const passed = ['BUNDLE_PATH', 'BUNDLE_WITH', 'BUNDLE_WITHOUT', 'BUNDLE_FORCE_RUBY_PLATFORM'];
const locks = { Gemfile: 'Gemfile.lock', 'gems.rb': 'gems.locked' };

/** Only an installed version can be chosen, so a cloned .ruby-version names no program. */
export async function findInterpreter(project: Project, dir: string): Promise<Interpreter> {
  const { root, variables } = project;
  const onPath = findProgram(project, 'ruby');
  const manager = onPath && basename(dirname(onPath)) === 'shims' ? dirname(dirname(onPath)) : undefined;
  const wanted = wantedVersion(join(root, dir), variables.user);
  const stores = listStores(variables.user, manager).filter((store) => !isInside(root, store));
  const installed = wanted && stores.map((store) => findInstallation(store, wanted)).find(Boolean);
  if (wanted && manager && !installed)
    throw new GhostError(
      'environment',
      `This project asks for Ruby ${JSON.stringify(wanted.slice(0, 40))}, which is not installed.\nInstall it with your version manager, as with \`rbenv install\`.`,
    );
  const ruby = installed ? join(installed, 'bin', 'ruby') : onPath;
  if (!ruby) throw missingProgram('ruby', 'Install Ruby 2.7 or later, and start Ghost again.');
  const gems = installed && !manager && ruby !== onPath ? gemVariables(installed, join(root, dir)) : {};
  const user = { ...variables.user, RUBYOPT: '', ...gems };
  const answer = await askProgram({ ...project, variables: { ...variables, user } }, ruby, [
    shipped('runners/ruby/describe.rb'),
  ]);
  return JSON.parse(answer.slice(answer.lastIndexOf('\n') + 1));
}

function wantedVersion(folder: string, variables: Variables): string | undefined {
  const named = listAncestors(folder).map(
    (above) =>
      /^ruby[ \t]+(\S+)/m.exec(readText(above, '.tool-versions') ?? '')?.[1] ??
      readText(above, '.ruby-version')?.match(/[^\s@]+/)?.[0],
  );
  const version = variables.RBENV_VERSION || variables.ASDF_RUBY_VERSION || named.find(Boolean);
  return version === 'system' ? undefined : version?.replace(/^ruby-/, '');
}

/** The folders in which rbenv, asdf, mise, rvm and chruby keep their Rubies. */
function listStores(variables: Variables, manager: string | undefined): string[] {
  const home = variables.HOME ?? homedir();
  if (manager) return [join(manager, 'versions'), join(manager, 'installs/ruby')];
  return [
    join(variables.rvm_path ?? join(home, '.rvm'), 'rubies'),
    join(variables.RBENV_ROOT ?? join(home, '.rbenv'), 'versions'),
    join(variables.ASDF_DATA_DIR ?? join(home, '.asdf'), 'installs/ruby'),
    join(variables.MISE_DATA_DIR ?? join(home, '.local/share/mise'), 'installs/ruby'),
    join(home, '.rubies'),
    '/opt/rubies',
  ];
}

function findInstallation(store: string, version: string): string | undefined {
  return listFolderNames(store)
    .filter((name) => `${name.replace(/^ruby-/, '')}.`.startsWith(`${version}.`))
    .sort((a, b) => b.localeCompare(a, 'en', { numeric: true }))
    .map((name) => join(store, name))
    .find((folder) => existsSync(join(folder, 'bin', 'ruby')));
}

/** The user's variables name the gems of the Ruby that is on the PATH, which is another. */
function gemVariables(installation: string, folder: string): Variables {
  const rvm = join(installation, '../../gems', basename(installation));
  if (!existsSync(rvm)) return { GEM_HOME: undefined, GEM_PATH: undefined };
  const gemset = readText(folder, '.ruby-gemset')?.match(/^[\w.-]+/)?.[0];
  const own = gemset ? `${rvm}@${gemset}` : rvm;
  return { GEM_HOME: own, GEM_PATH: `${own}:${rvm}@global` };
}

/** Nothing without a lock file: Bundler has then never run here, and the tests use the installed gems. */
export function findBundle({ root, variables }: Project, dir: string, ruby: Interpreter): Bundle | undefined {
  const [found] = listAncestors(dir).flatMap((folder) =>
    Object.entries(locks)
      .filter((names) => names.every((name) => existsSync(join(root, folder, name))))
      .map(([name]) => ({ folder, name })),
  );
  if (!found) return undefined;
  const home = variables.user.HOME ?? homedir();
  const readSetting = (folder: string, key: string) =>
    new RegExp(`^${key}: "?(.*?)"?$`, 'm').exec(readText(folder, '.bundle/config') ?? '')?.[1];
  const settings: Record<string, string> = {};
  for (const key of passed) {
    const value = readSetting(join(root, found.folder), key) ?? variables.user[key] ?? readSetting(home, key);
    if (value) settings[key] = value.replace(/^~(?=\/)/, home);
  }
  const path = settings.BUNDLE_PATH;
  return {
    gemfile: joinPath(found.folder, found.name),
    settings,
    readable: path ? [resolve(root, found.folder, path, ruby.bundleFolder)] : [],
  };
}
