// Reads composer.json and PHPUnit's configuration.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { readText } from '../package-files.js';
import { asStrings, asTable, parseJson, pickValue } from '../parsed-data.js';
import { joinPath } from '../paths.js';

const configNames = ['phpunit.xml', 'phpunit.dist.xml', 'phpunit.xml.dist'];
export const manifests = ['composer.json', ...configNames];

/** What composer.json and PHPUnit's configuration say. Paths are relative to `base`. */
export interface PhpPackage {
  base: string;
  vendor: string;
  isLaravel: boolean;
  /** PSR-4 prefixes, longest folder first. */
  namespaces: { prefix: string; folder: string }[];
  /** The files and folders whose classes load by themselves. */
  autoloaded: string[];
  /** The files that load before any test. */
  preloaded: string[];
  /** Without its comments. Empty if there is none. */
  config: string;
  bootstrap?: string;
  suites: { path: string; suffix: string }[];
  excluded: string[];
}

export function readPackage(base: string): PhpPackage {
  const composer = parseJson(readText(base, 'composer.json'));
  const section = (key: string) => ['autoload', 'autoload-dev'].map((part) => pickValue(composer, part, key));
  const prefixed = (key: string) =>
    section(key)
      .flatMap((table) => Object.entries(asTable(table)))
      .flatMap(([prefix, folders]) =>
        asStrings(folders).map((folder) => ({ prefix, folder: joinPath(folder) })),
      );
  const listed = (key: string) =>
    section(key)
      .flatMap(asStrings)
      .map((path) => joinPath(path));
  const config = (configNames.map((name) => readText(base, name)).find(Boolean) ?? '').replace(
    /<!--[\s\S]*?-->/g,
    '',
  );
  const bootstrap = readAttribute(/<phpunit\b[^>]*/.exec(config)?.[0] ?? '', 'bootstrap');
  const inSuites = config.match(/<testsuite\s[\s\S]*?<\/testsuite>/g)?.join('') ?? '';
  const elements = (name: string) =>
    Array.from(
      inSuites.matchAll(new RegExp(`<(?:${name})\\b([^>]*)>([^<]*)<`, 'g')),
      ([, attributes = '', path = '']) => ({
        path: joinPath(path.trim()),
        suffix: readAttribute(attributes, 'suffix') ?? 'Test.php',
      }),
    );
  return {
    base,
    vendor: joinPath(asStrings(pickValue(composer, 'config', 'vendor-dir'))[0] ?? 'vendor'),
    isLaravel: ['artisan', 'bootstrap/app.php'].every((path) => existsSync(join(base, path))),
    namespaces: prefixed('psr-4').sort((a, b) => b.folder.length - a.folder.length),
    autoloaded: [
      ...[...prefixed('psr-4'), ...prefixed('psr-0')].map(({ folder }) => folder),
      ...listed('classmap'),
    ],
    preloaded: [...listed('files'), ...(bootstrap ? [joinPath(bootstrap)] : [])],
    config,
    bootstrap,
    suites: elements('directory|file'),
    excluded: elements('exclude').map(({ path }) => path),
  };
}

export const folderContains = (folder: string, path: string): boolean =>
  !folder || `${path}/`.startsWith(`${folder}/`);

/** Whether the configuration gives the tests this variable. */
export const setsVariable = ({ config }: PhpPackage, name: string): boolean =>
  new RegExp(`<(env|server)\\s[^>]*name=["']${name}["']`).test(config);

export const treatsAsFailure = ({ config }: PhpPackage, issue: string): boolean =>
  (readAttribute(config, `failOn${issue}`) ?? readAttribute(config, 'failOnAllIssues')) === 'true';

const readAttribute = (tag: string, name: string): string | undefined =>
  new RegExp(`\\s${name}\\s*=\\s*["']([^"']*)`).exec(tag)?.[1];
