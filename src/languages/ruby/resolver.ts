// What a Ruby file requires, and what it loads without naming it.

import { join, posix } from 'node:path';
import picomatch from 'picomatch';
import { ancestorFolders } from '../../project/folders.js';
import { byPath, defineResolver } from '../common/resolvers.js';
import { readText } from '../package-files.js';
import { joinPath, relativePath } from '../paths.js';
import { isRailsApp, isTestFile, rspecOptions } from './paths.js';

const testName = /(_(spec|test)|\/test_(?!helper)[^/]*)\.rb$/;
const support = /^(spec|tests?)\/(support|factories|fabricators)(\/|\.rb$)/;
/** Fixtures, factories and associations reach a model without its constant. */
const underEveryRailsTest = /^(config\/(?!routes)|app\/models\/|db\/schema\.rb$)/;
/** A template can use any class, and Ghost does not read templates. */
const behindRequests = /^(config\/routes|app\/)/;
const requestFolder = /\/(controllers|requests?|integration|system|features|routing|views|mailers|helpers)\//;
const requestCode =
  /IntegrationTest|type: :(?!model)|^\s*(get|post|put|patch|delete|visit)[ (]|_(path|url)\b/m;

const loads = /\b(require(_relative)?|load)\b/;
/** `Dir[…].each { |file| require file }` */
const globbed = /\bDir(\[|\.glob\b)|\.glob\(/;
/** `require File.expand_path(…)`, `require "shop/#{name}"` */
const computed =
  /^\s*(require(_relative)?|load)[ (]+(File\.|["']\.\.?\/)|\brequire(_relative)?[ (]+"[^"]*#\{/;
/** `#{__dir__}`, `#{File.dirname(__FILE__)}` */
const ownFolder = /#\{[^}]*(__dir__|__FILE__)[^}]*\}/g;

export const createResolver = defineResolver((root, files) => {
  const anywhere = byPath(root, files);
  const loaded = new Map<string, string[]>();
  const onLoadPath = (from: string, feature: string) =>
    ancestorFolders(from)
      .flatMap((folder) => ['lib', 'spec', 'test'].map((inner) => joinPath(folder, inner, feature)))
      .find((path) => files.has(path));

  function listPreloaded(dir: string, sendsRequests: boolean): string[] {
    const isRails = isRailsApp(join(root, dir));
    const kinds = [support];
    if (isRails) kinds.push(underEveryRailsTest);
    if (sendsRequests) kinds.push(behindRequests);
    const required = rspecOptions(join(root, dir), /--require|-r/).map((name) =>
      name.replace(/(\.rb)?$/, '.rb'),
    );
    return [
      ...required.flatMap((name) => onLoadPath(joinPath(dir, '.rspec'), name) ?? joinPath(dir, name)),
      ...[...files].filter(
        (file) => file.endsWith('.rb') && kinds.some((kind) => kind.test(relativePath(dir, file))),
      ),
    ].filter((file) => files.has(file));
  }

  function listLoadedForTest(from: string): string[] {
    const dir = joinPath(/^(.*?\/)??(?:spec|tests?)\//.exec(from)?.[1] ?? '');
    if (!isTestFile(from) || !testName.test(from)) return [];
    const sendsRequests =
      isRailsApp(join(root, dir)) &&
      (requestFolder.test(from) || requestCode.test(readText(root, from) ?? ''));
    const key = `${sendsRequests} ${dir}`;
    if (!loaded.has(key)) loaded.set(key, listPreloaded(dir, sendsRequests));
    return loaded.get(key)?.filter((file) => file !== from) ?? [];
  }

  function listComputedLoads(from: string): string[] {
    const globs = computedLoads(from, readText(root, from) ?? '');
    if (globs.length === 0) return [];
    const matches = picomatch(globs);
    // A runner that loads every test does not make them need each other.
    return [...files].filter((file) => file !== from && matches(file) && !testName.test(file));
  }

  return {
    resolve: (from, imported) =>
      (imported.specifier.startsWith('.') ? undefined : onLoadPath(from, imported.specifier)) ??
      anywhere.resolve(from, imported),
    implied: (from) => [...listComputedLoads(from), ...listLoadedForTest(from)],
  };
});

/** What a file loads by a path that it computes, as globs. */
function computedLoads(from: string, text: string): string[] {
  const lines = text.split('\n').map((line) => (/^\s*#/.test(line) ? '' : line.slice(0, 300)));
  return lines.flatMap((line, at) => {
    const isGlob = globbed.test(line) && loads.test(lines.slice(at, at + 3).join('\n'));
    if (!isGlob && !computed.test(line)) return [];
    const code = isGlob
      ? line.slice(line.search(globbed)).split(/\.each\b/)[0]
      : line.slice(line.search(loads));
    const glob = readGlob(code);
    return glob ? listStartFolders(from, line, glob).map((start) => joinPath(start, glob)) : [];
  });
}

/** Joins the quoted texts in the code, with a star for each interpolation. */
function readGlob(code = ''): string | undefined {
  const [unconditional = ''] = code.replace(ownFolder, '.').split(/ (?:if|unless) /);
  const parts = Array.from(unconditional.matchAll(/"([^"]*)"|'([^']*)'/g), ([, double, single]) =>
    (double ?? single ?? '').replace(/#\{[^}]*\}/g, '*'),
  );
  if (parts.length === 0) return undefined;
  // A path that starts with a variable mostly starts at the root.
  return parts
    .join('/')
    .replace(/^\*\/(?=\w)/, '')
    .replace(/(\.rb)?$/, '.rb');
}

function listStartFolders(from: string, line: string, glob: string): string[] {
  const folder = posix.dirname(from);
  if (/, *__FILE__\)/.test(line)) return [from];
  if (/__dir__|__FILE__|require_relative/.test(line)) return [folder];
  // With nothing fixed, a path on the load path could be any file.
  if (glob.startsWith('*')) return [];
  return ancestorFolders(from).flatMap((above) =>
    ['', 'lib', 'spec', 'test'].map((one) => joinPath(above, one)),
  );
}
