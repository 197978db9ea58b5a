// Finds what a Ruby file loads by a path that it computes.

import { posix } from 'node:path';
import { joinPath, upwardFrom } from '../paths.js';

const loads = /\b(require(_relative)?|load)\b/;
/** `Dir[…].each { |file| require file }` */
const globbed = /\bDir(\[|\.glob\b)|\.glob\(/;
/** `require File.expand_path(…)`, `require "shop/#{name}"` */
const computed =
  /^\s*(require(_relative)?|load)[ (]+(File\.|["']\.\.?\/)|\brequire(_relative)?[ (]+"[^"]*#\{/;
/** `#{__dir__}`, `#{File.dirname(__FILE__)}` */
const ownFolder = /#\{[^}]*(__dir__|__FILE__)[^}]*\}/g;

/** As globs. */
export function computedLoads(from: string, text: string): string[] {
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
  return upwardFrom(folder).flatMap((above) =>
    ['', 'lib', 'spec', 'test'].map((one) => joinPath(above, one)),
  );
}
