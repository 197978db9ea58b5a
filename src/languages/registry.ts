// Every language, and which one a file is in. Every command loads this, so a language's index.ts imports little.
import { extname } from 'node:path';
import type { Language, ReadLanguage } from '../contracts/language.js';
import { c } from './c/index.js';
import { cpp } from './cpp/index.js';
import { csharp } from './csharp/index.js';
import { go } from './go/index.js';
import { java } from './java/index.js';
import { javascript } from './javascript/index.js';
import { kotlin } from './kotlin/index.js';
import { php } from './php/index.js';
import { protobuf } from './protobuf/index.js';
import { python } from './python/index.js';
import { ruby } from './ruby/index.js';
import { rust } from './rust/index.js';
import { scala } from './scala/index.js';
import { swift } from './swift/index.js';
import { thrift } from './thrift/index.js';

/** A new language needs its folder, its grammar and its place in this list. */
export const readLanguages: ReadLanguage[] = [
  javascript,
  python,
  go,
  java,
  kotlin,
  rust,
  ruby,
  php,
  csharp,
  c,
  cpp,
  scala,
  swift,
  protobuf,
  thrift,
];

const isTested = (language: ReadLanguage | undefined): language is Language =>
  language !== undefined && 'testSyntax' in language;

/** Those whose tests Ghost runs and writes. */
export const languages: Language[] = readLanguages.filter(isTested);

export const languageNames: string[] = ['auto', ...readLanguages.flatMap(({ names }) => names)];
export const frameworkNames: string[] = [
  'auto',
  ...new Set(languages.flatMap(({ frameworks }) => frameworks)),
];
export const otherManifests: string[] = readLanguages.flatMap(({ manifests = [] }) => manifests);

export function findReadLanguage(path: string): ReadLanguage | undefined {
  const extension = extname(path).toLowerCase();
  return readLanguages.find(
    (language) => language.extensions.includes(extension) && !language.ignores?.test(path),
  );
}

export function findLanguage(path: string): Language | undefined {
  const language = findReadLanguage(path);
  return isTested(language) ? language : undefined;
}
