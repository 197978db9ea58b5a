// The one place that lists the runners. Each family is loaded when a file of its languages first needs it.

import { dirname, join } from 'node:path';
import type { Project } from '../contracts/project.js';
import type { Toolchain, Toolchains } from '../contracts/runner.js';
import { findLanguage } from '../languages/registry.js';
import { buildTarget, configuredCommand } from './command/detect.js';
import type { NodeRunner } from './node/contract.js';

interface Family {
  /** Ids of languages. A package's tests in all of them run together. */
  languages: string[];
  load(): Promise<Toolchains>;
}

const families: Family[] = [
  {
    languages: ['javascript'],
    load: async () => (await import('./node/index.js')).nodeToolchains(await loadNodeRunners()),
  },
  {
    languages: ['python'],
    load: async () =>
      (await import('./python/index.js')).pythonToolchains([
        (await import('./pytest/index.js')).pytest,
        (await import('./django/index.js')).django,
        (await import('./unittest/index.js')).unittest,
      ]),
  },
  {
    languages: ['ruby'],
    load: async () =>
      (await import('./ruby/index.js')).rubyToolchains([
        (await import('./rspec/index.js')).rspec,
        (await import('./minitest/index.js')).minitest,
      ]),
  },
  { languages: ['go'], load: async () => (await import('./go/index.js')).toolchains },
  { languages: ['rust'], load: async () => (await import('./cargo/index.js')).toolchains },
  { languages: ['java', 'kotlin'], load: async () => (await import('./junit/index.js')).toolchains },
  { languages: ['php'], load: async () => (await import('./phpunit/index.js')).toolchains },
];

export async function loadNodeRunners(): Promise<NodeRunner[]> {
  return [
    (await import('./vitest/index.js')).vitest,
    (await import('./jest/index.js')).jest,
    (await import('./mocha/index.js')).mocha,
    (await import('./node-test/index.js')).nodeTest,
    (await import('./bun/index.js')).bun,
    (await import('./deno/index.js')).deno,
  ];
}

const loaded = new Map<Family, Promise<Toolchains>>();
const foldersWithCommand = new Map<string, boolean>();

/** Detects what runs the tests of this file's package. See `Toolchains.find`. */
export async function findToolchain(project: Project, file: string): Promise<Toolchain> {
  const family = findFamily(file);
  if (!family) throw new Error(`No runner takes ${file}.`);
  const toolchains = loaded.get(family) ?? family.load();
  loaded.set(family, toolchains);
  return (await toolchains).find(project, file);
}

function findFamily(file: string): Family | undefined {
  const id = findLanguage(file)?.id ?? '';
  return families.find(({ languages }) => languages.includes(id));
}

/** Whether a file of a language that has no runner here can be checked all the same, by the project's own command. */
export function hasTestCommand(project: Project, file: string): boolean {
  if (configuredCommand(project)) return true;
  const folder = join(project.root, dirname(file));
  const known = foldersWithCommand.get(folder) ?? buildTarget(project, file) !== undefined;
  foldersWithCommand.set(folder, known);
  return known;
}

/** Forgets what was detected, for one language or for all. */
export async function resetToolchains(language?: string): Promise<void> {
  foldersWithCommand.clear();
  for (const [{ languages }, toolchains] of loaded)
    if (language === undefined || languages.includes(language)) (await toolchains).reset();
}
