import type { KnownLanguage } from '../contracts/language.js';

const jvm = {
  frameworks: ['junit'],
  manifests: ['pom.xml', 'build.gradle.kts', 'build.gradle', 'settings.gradle.kts', 'settings.gradle'],
};

export const knownLanguages = {
  javascript: {
    names: ['typescript', 'javascript', 'ts', 'js'],
    frameworks: ['vitest', 'jest', 'mocha', 'node:test', 'bun', 'deno'],
  },
  python: { names: ['python', 'py'], frameworks: ['pytest', 'unittest'] },
  go: { names: ['go', 'golang'], manifests: ['go.mod', 'go.work'], frameworks: ['go'] },
  java: { names: ['java'], ...jvm },
  kotlin: { names: ['kotlin'], ...jvm },
  rust: { names: ['rust'], manifests: ['Cargo.toml'], frameworks: ['cargo'] },
  ruby: { names: ['ruby'], manifests: ['Gemfile'], frameworks: ['rspec', 'minitest'] },
  php: { names: ['php'], manifests: ['composer.json'], frameworks: ['phpunit'] },
  csharp: { names: ['csharp', 'c#'] },
  c: { names: ['c'] },
  cpp: { names: ['cpp', 'c++'] },
  scala: { names: ['scala'] },
  swift: { names: ['swift'] },
  protobuf: { names: ['protobuf'] },
  thrift: { names: ['thrift'] },
} satisfies Record<string, KnownLanguage>;

const all: KnownLanguage[] = Object.values(knownLanguages);

export const languageNames: string[] = ['auto', ...all.flatMap(({ names }) => names)];

export const frameworkNames: string[] = [
  'auto',
  ...new Set(all.flatMap(({ frameworks = [] }) => frameworks)),
];

export const otherManifests: string[] = all.flatMap(({ manifests = [] }) => manifests);
