// Finds a package's Gemfile, and Bundler's settings for it.
import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import type { Project } from '../../contracts/project.js';
import { readText } from '../../languages/package-files.js';
import { joinPath, upwardFrom } from '../../languages/paths.js';
import type { Interpreter } from './interpreter.js';

export interface Bundle {
  /** A project path. */
  gemfile: string;
  settings: Record<string, string>;
  readable: string[];
}

/** The user's other settings can hold the passwords of gem servers. */
const passed = ['BUNDLE_PATH', 'BUNDLE_WITH', 'BUNDLE_WITHOUT', 'BUNDLE_FORCE_RUBY_PLATFORM'];
const locks = { Gemfile: 'Gemfile.lock', 'gems.rb': 'gems.locked' };

/** Nothing without a lock file: Bundler has then never run here, and the tests use the installed gems. */
export function findBundle({ root, variables }: Project, dir: string, ruby: Interpreter): Bundle | undefined {
  const [found] = upwardFrom(dir).flatMap((folder) =>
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
