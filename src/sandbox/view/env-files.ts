// What tests see of a project's env files: the real one if git tracks it or the user has allowed it,
// and otherwise a stand-in.

import { mkdirSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, relative } from 'node:path';
import type { Variables } from '../../contracts/project.js';
import type { EnvFile, EnvView, Layer } from '../../contracts/sandbox.js';
import { decode } from '../../project/decode.js';
import { parseDotenv } from '../../project/dotenv.js';
import { isEnvFile, readEnvText, stampFile } from '../../project/env-files.js';
import { isSharedFolder } from '../../project/find-root.js';
import { ancestorFolders, readFolder } from '../../project/folders.js';
import { readGrants } from '../../project/grants.js';
import { createMask, findSecretValues } from '../../project/secrets.js';
import { isWithin, tryLstat, tryRealPath } from '../paths.js';
import type { Settings } from '../settings.js';
import { passedVariables } from '../settings.js';
import { replaceValues, type SharedValues, writeStandIn } from './stand-in/file.js';
import { findRepository, isTrackedEnvFile } from './tracked.js';

type Values = Record<string, string>;

/** Those that `ghost config` saves in the root's `.env`. */
const providerKey = /^(GHOST|GROQ|ANTHROPIC|OPENAI|OPENROUTER)_API_KEY$/;
/** The first that has a variable decides, as in most loaders under test. */
const loadedByTests = ['.env.test.local', '.env.test', '.env.testing', '.env.local', '.env'];
const testFiles = ['.env.test', '.env.testing'];
const exampleFiles = ['.env.example', '.env.sample', '.env.template', '.env.dist', '.env.defaults'];
const noSharedValues: SharedValues = { test: {}, example: {} };

/** `paths` are the env files within the root. Those above it are added. */
function viewEnvFiles(root: string, paths: string[], userVariables: Variables): EnvFile[] {
  const allowed = readGrants(root, userVariables).envFiles;
  const outer = [...findOuterEnvFiles(root), ...allowed.filter((path) => path.startsWith('../'))];
  return [...new Set([...paths, ...outer])].flatMap((path) => viewEnvFile(root, path, allowed) ?? []);
}

/** The variables that tests in this package's folder get, from the user's shell and from the env files at or above it. */
export function visibleVariables(root: string, folder: string, userVariables: Variables): Values {
  const files = viewNearestEnvFiles(root, folder, userVariables).filter(isLoadedByTests);
  const values: Values = Object.assign({}, ...files.toReversed().map(({ text }) => parseValues(text)));
  const passed = passedVariables(userVariables);
  const known = { ...values, ...passed };
  const expanded = Object.entries(values).map(([name, value]) => [name, expand(value, known)]);
  return { ...Object.fromEntries(expanded), ...passed };
}

/** Those in this folder and above it, the nearest and most specific first. */
export function viewNearestEnvFiles(root: string, folder: string, userVariables: Variables): EnvFile[] {
  const paths = ancestorFolders(join(folder, '.env')).flatMap((above) =>
    listEnvFiles(root, join(root, above)),
  );
  return viewEnvFiles(root, paths, userVariables);
}

export function isLoadedByTests({ path }: EnvFile): boolean {
  return loadedByTests.includes(basename(path));
}

export function parseValues(text: string): Values {
  return Object.fromEntries(parseDotenv(text).map(({ name, value }) => [name, value]));
}

/** Other made-up values for all that is private in this file, to show whether a test depends on them. */
export function varyValues({ text }: EnvFile): Values {
  return parseValues(writeStandIn(text, noSharedValues, 'varied'));
}

/** In a monorepo an application may read `../.env`. Outside a repository only the next folder is looked at. */
function findOuterEnvFiles(root: string): string[] {
  const top = findOwnRepository(root) ?? dirname(root);
  const paths: string[] = [];
  for (let folder = dirname(root); isWithin(folder, top) && !isSharedFolder(folder); folder = dirname(folder))
    paths.push(...listEnvFiles(root, folder));
  return paths;
}

/** A home that is a repository of dotfiles is not the project's. */
function findOwnRepository(root: string): string | undefined {
  const repository = findRepository(root);
  return repository && !isSharedFolder(repository) ? repository : undefined;
}

function listEnvFiles(root: string, folder: string): string[] {
  const rank = (name: string) => [...loadedByTests, name].indexOf(name);
  const names = readFolder(folder).map(({ name }) => name);
  return names
    .filter(isEnvFile)
    .sort((a, b) => rank(a) - rank(b))
    .map((name) => relative(root, join(folder, name)));
}

function viewEnvFile(root: string, path: string, allowed: string[]): EnvFile | undefined {
  const target = tryRealPath(join(root, path));
  if (!target || !tryLstat(target)?.isFile()) return undefined;
  const access = decideAccess(root, target, allowed);
  const real = readEnvText(target);
  let text = real;
  if (access === 'hidden') text = '';
  if (access === 'stand-in')
    text = writeStandIn(real, readSharedValues(root, dirname(join(root, path)), allowed));
  if (access === 'tracked' && target === tryRealPath(join(root, '.env'))) text = withoutProviderKeys(real);
  const seen = parseValues(text);
  const withheld = Object.entries(parseValues(real)).filter(([name, value]) => seen[name] !== value);
  return { path, access, text, withheld: withheld.map(([name]) => name) };
}

/** By where a link leads: one that came with a clone may lead to any of the user's files. */
function decideAccess(root: string, target: string, allowed: string[]): EnvFile['access'] {
  if (allowed.includes(relative(root, target))) return 'allowed';
  const isOwn = isWithin(target, root) || isEnvFileOfRepository(root, target);
  if (!isOwn) return 'hidden';
  return isTrackedEnvFile(target) ? 'tracked' : 'stand-in';
}

function isEnvFileOfRepository(root: string, target: string): boolean {
  const repository = findOwnRepository(root);
  return repository !== undefined && basename(target).startsWith('.env') && isWithin(target, repository);
}

function readSharedValues(root: string, folder: string, allowed: string[]): SharedValues {
  const readFirst = (names: string[], isShown: (access: EnvFile['access']) => boolean) => {
    const targets = names.flatMap((name) => tryRealPath(join(folder, name)) ?? []);
    const shown = targets.find((target) => isShown(decideAccess(root, target, allowed)));
    return shown ? parseValues(readEnvText(shown)) : {};
  };
  // An example that is a link may lead to the very file that needs the stand-in.
  const examples = exampleFiles.filter((name) => tryLstat(join(folder, name))?.isFile());
  return {
    test: readFirst(testFiles, (access) => access === 'tracked' || access === 'allowed'),
    example: readFirst(examples, (access) => access !== 'hidden'),
  };
}

export function withoutProviderKeys(text: string): string {
  const madeUp = Object.entries(parseValues(writeStandIn(text, noSharedValues)));
  return replaceValues(text, Object.fromEntries(madeUp.filter(([name]) => providerKey.test(name))));
}

/** `${NAME}`, `${NAME:-default}` and `$NAME`. The depth ends a cycle. */
function expand(value: string, known: Values, depth = 5): string {
  if (depth === 0) return value;
  return value.replace(/\$\{(\w+)(?::?-([^{}]*))?\}|\$(\w+)/g, (whole, braced, fallback, bare) => {
    const found = known[braced ?? bare];
    if (found) return expand(found, known, depth - 1);
    return bare ? whole : (fallback ?? '');
  });
}

/** `secretFiles` are all of the project's, with the targets of those that are links. */
export function openEnvView(
  root: string,
  secretFiles: string[],
  settings: Settings,
  layer: Layer = new Map(),
): EnvView {
  const paths = secretFiles.filter((path) => isEnvFile(basename(path)));
  const look = () => viewEnvFiles(root, paths, settings.userVariables);
  const stamp = (seen: EnvFile[]) =>
    JSON.stringify(seen.map((file) => [file, stampFile(join(root, file.path))]));
  const files = look();
  const first = stamp(files);
  const variables = files.flatMap(({ text, access, withheld }) => {
    if (access === 'stand-in') return [];
    const real = parseDotenv(text).filter(({ name }) => !withheld.includes(name));
    return real.map(({ name, value }): [string, string] => [name, value]);
  });
  // The earlier version of a tracked file has secrets of its own.
  for (const [path, content] of layer) {
    const text = isEnvFile(basename(path)) && decode(Buffer.from(content))?.text;
    if (text) variables.push(...Object.entries(parseValues(text)));
  }
  return {
    files,
    mask: createMask(findSecretValues([...variables, ...Object.entries(settings.passed)])),
    isOutdated: () => stamp(look()) !== first,
  };
}

/** The box needs nothing in its place, and so shows its very bytes. */
export function isShownAsItIs(root: string, { path, text, access }: EnvFile): boolean {
  if (access !== 'tracked' && access !== 'allowed') return false;
  const place = join(root, path);
  return tryLstat(place)?.isFile() === true && readEnvText(place) === text;
}

/** Writes the env files that lie above the root into `folder`. Gives each one's copy, by its real place. */
export function writeOuterEnvFiles(root: string, { files }: EnvView, folder: string): Map<string, string> {
  const outer = files.filter(({ path, access }) => path.startsWith('../') && access !== 'hidden');
  const copies = new Map<string, string>();
  for (const { path, text } of outer) {
    const copy = join(folder, 'outer', String(copies.size));
    mkdirSync(dirname(copy), { recursive: true });
    writeFileSync(copy, text, { mode: 0o600 });
    copies.set(join(root, path), copy);
  }
  return copies;
}
