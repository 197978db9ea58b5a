/** The one place that lists the runners. Each family is loaded when a file of its languages first needs it. */

import type { Toolchain, Toolchains } from '../languages/contract/toolchain.js';
import { languageOf } from '../languages/registry.js';
import type { Project } from '../project/project.js';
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

/** Detects what runs the tests of this file's package. See `Toolchains.find`. */
export async function findToolchain(project: Project, file: string): Promise<Toolchain> {
  const id = languageOf(file)?.id ?? '';
  const family = families.find(({ languages }) => languages.includes(id));
  if (!family) throw new Error(`No runner takes ${file}.`);
  const toolchains = loaded.get(family) ?? family.load();
  loaded.set(family, toolchains);
  return (await toolchains).find(project, file);
}

/** Forgets what was detected, for one language or for all. */
export async function resetToolchains(language?: string): Promise<void> {
  for (const [{ languages }, toolchains] of loaded)
    if (language === undefined || languages.includes(language)) (await toolchains).reset();
}
